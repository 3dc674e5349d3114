// The variants as parameters like any other, through the command.

#include "support/data.hpp"
#include "support/engines.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using testing::HasSubstr;
using testing::Not;

class Varying : public ProgramTest {
  protected:
    static int format_of(const std::string& store) {
        return nlohmann::json::parse(read_file(store + "/store.json")).at("format");
    }
    static void copy_sample(const std::string& name, const std::string& to) {
        std::filesystem::copy(data_path(name), to);
    }
};

TEST_F(Varying, AtTheDefaultsChangesNoTrialAndNoTable) {
    const std::string run = "run -p 0.1 --trials 200 --estimator plain ";
    const std::string defaults =
        "--start-clockwise 0.5 --clockwise-wins 0.5 --backing 0 --reversal 0 --sight inf --quorum 1";
    EXPECT_EQ(points_of(run + defaults + " --out plain"), points_of(run));
    EXPECT_EQ(format_of("plain"), 4);
    EXPECT_THAT(ringmarch(run + defaults + " -q 0,1").out, Not(HasSubstr("sight")));
    EXPECT_THAT(ringmarch(run + "--sight 2,inf").out,
                testing::AllOf(HasSubstr("sight"), HasSubstr("inf"), Not(HasSubstr("backing"))));
}

TEST_F(Varying, GoesThroughConfigsTablesStoresAndFilters) {
    write_file("study.toml",
               "p = 0.1\nsight = [2, inf]\nbacking = \"0:1:0.5\"\nquorum = 0.8\nuntil = \"clockwise\"\ntrials = 100\n");
    const nlohmann::json points = points_of("run study.toml --out study");
    ASSERT_EQ(points.size(), 6U);
    EXPECT_EQ(points[0].at("sight"), 2);
    EXPECT_EQ(points[1].at("sight"), nullptr);
    EXPECT_EQ(points[5].at("backing"), 1);
    EXPECT_EQ(points[5].at("until"), "clockwise");
    EXPECT_EQ(format_of("study"), 4);
    EXPECT_EQ(points_of("report study"), points);
    EXPECT_EQ(points_of("run --points study/summary.csv"), points);
    EXPECT_EQ(points_of("report study --where 'sight=inf backing>0'"), (nlohmann::json{points[3], points[5]}));
    EXPECT_EQ(points_of("report study --where 'sight<inf until=clockwise'").size(), 3U);
    EXPECT_EQ(points_of("run study.toml --out study --trials 300"), points_of("run study.toml --trials 300"));
    EXPECT_THAT(ringmarch("run study.toml --out study --trials 400").err, Not(HasSubstr("summary.csv")));
    EXPECT_EQ(ringmarch("verify study").status, 0);
}

TEST_F(Varying, GoesOnWithAStoredTableAsItWas) {
    write_file("rows.csv", "p,sight\n0.1,inf\n0.2,\n");
    for (const std::string command : {"run", "observe --at 5"}) {
        const std::string table = command + " --points rows.csv --sight 3";
        const std::string store = command.substr(0, 3) + "-store";
        points_of(std::string(table).append(" --trials 10 --out ").append(store));
        EXPECT_EQ(points_of("run " + store + " --trials 20"), points_of(table + " --trials 20"));
        EXPECT_THAT(ringmarch("run " + store).err, Not(HasSubstr("quorum")));
    }
}

TEST_F(Varying, NeedsTheNewFormatForANewGoalAlone) {
    points_of("run --until clockwise --trials 10 --out goal");
    EXPECT_EQ(format_of("goal"), 4);
}

TEST_F(Varying, OpensTheSampleOfItsFormat) {
    copy_sample("store-format-4", "sample");
    expect_as_released("sample", nlohmann::json::parse(read_file(data_path("store-format-4.json"))).at("points"));
    EXPECT_EQ(ringmarch("verify sample").status, 0);
    copy_sample("store-format-4-observed", "observed");
    EXPECT_EQ(ringmarch("verify observed").status, 0);
    EXPECT_LT(points_of("report observed")[0].at("curves").back().at("mean")[0].get<double>(), 0);
}

TEST_F(Varying, ExtendsTheSampleOfItsFormat) {
    copy_sample("store-format-4", "sample");
    const std::string run =
        "run -n 8 -k 2 --density 0.4 -p 0.1 --start-clockwise 0.7 --clockwise-wins 0.45 --backing 0.5 --reversal 0.02 "
        "--sight 3,inf --quorum 0.8 --until counterclockwise --seed 4 --trials 300";
    EXPECT_EQ(points_of(run + " --out sample"), points_of(run));
    EXPECT_EQ(points_of("report sample").size(), 3U);
    EXPECT_EQ(ringmarch("verify sample --all").status, 0);

    copy_sample("store-format-4-observed", "observed");
    const nlohmann::json extended = points_of("run observed --trials 300");
    EXPECT_EQ(points_of("run observed --trials 300 --out fresh"), extended);
    EXPECT_EQ(points_of("report observed").size(), extended.size());
}

TEST_F(Varying, ReadsAQuorumAsTheFractionThatItStandsFor) {
    const std::string run = "run -m 30 -p 0.1 --trials 100 --quorum ";
    EXPECT_EQ(points_of(run + "0.6000000000000001,0.666666666667,0.9999999999999999"), points_of(run + "0.6,2/3,1"));
    EXPECT_EQ(points_of(run + "0.60000001")[0].at("quorum"), 0.60000001);
    EXPECT_EQ(points_of("run --quorum 0.9999999999999999 --trials 1")[0].at("until"), "local");
}

TEST_F(Varying, TracesATrialAsFarAsItsRunWent) {
    const std::string point = " -m 14 -p 0.1 --reversal 0.05";
    const nlohmann::json ran = points_of("run --trials 100" + point).at(0);
    const std::string steps = ran.at("histogram").back().at(0).dump();
    EXPECT_GT(std::stoi(steps), 10'000);
    EXPECT_THAT(ringmarch("trace" + point + " --trial " + ran.at("longest_trial").dump() + " --from " + steps).out,
                HasSubstr("finished: T = " + steps));
}

TEST_F(Varying, ListsLeadLastAndPlotsAnOlderStoreWithoutIt) {
    const nlohmann::json curves = points_of("observe -k 2 --at 0,5 --trials 10 --out new")[0].at("curves");
    EXPECT_EQ(curves[9].at("observable"), "occupancy");
    EXPECT_EQ(curves[11].at("observable"), "lead");
    EXPECT_EQ(format_of("new"), 4);

    copy_sample("store-format-3", "old");
    EXPECT_EQ(ringmarch("plot old --observable all --out all.svg").status, 0);
    expect_refusal("plot old --observable lead --out lead.svg", {"without lead"});
}

TEST_F(Varying, TakesTheGlobalGoalForAQuorumAndRefusesWhatMeansNothing) {
    EXPECT_EQ(points_of("run --quorum 0.8,1 --trials 10")[1].at("until"), "global");
    write_file("points.csv", "quorum,sight\n80%,Inf\n,3\n");
    EXPECT_EQ(points_of("run --points points.csv --trials 10")[1].at("until"), "global");
    expect_refusal("run --quorum 0.8 --until local", {"--quorum 0.8", "--until local"});
    expect_refusal("run --layout '>.<' --start-clockwise 0.7", {"--start-clockwise 0.7", "random start"});
    expect_refusal("run --sight 2.5", {"--sight 2.5", "whole number"});
    expect_refusal("run --backing inf", {"--backing inf", "not a number"});
    expect_refusal("observe --at 5 --quorum 0.8", {"--quorum", "no meaning"});
    write_file("both.toml", "quorum = [0.7, 0.8]\ntrials = 10\n");
    EXPECT_EQ(points_of("observe both.toml --at 5"), points_of("observe --at 5 --trials 10"));
    EXPECT_THAT(ringmarch("observe both.toml --at 5").err, HasSubstr("passed over"));
}

TEST_F(Varying, SaysWhatToTryWhereTrialsDoNotFinish) {
    const Finished hopeless = ringmarch("run --density 0.5 -p 0.02 --reversal 0.1 --trials 100");
    EXPECT_THAT(hopeless.out, HasSubstr("100 censored at 10,000 steps"));
    EXPECT_THAT(hopeless.err, HasSubstr("--quorum"));
    EXPECT_THAT(ringmarch("run -p 0.1 --until clockwise --trials 100").err, HasSubstr("the other heading can win"));
    EXPECT_THAT(ringmarch("run -p 0.1 --until clockwise --start-clockwise 1 --trials 100").err,
                Not(HasSubstr("never")));
    EXPECT_THAT(ringmarch("run --until global --quorum 0.7 --reversal 0.01 --trials 100").err, Not(HasSubstr("never")));
}

TEST_F(Varying, TracesReversals) {
    const std::string trace = "trace --trial 0 --layout '>..' --reversal 0.999999 --until counterclockwise";
    EXPECT_THAT(ringmarch(trace).out, HasSubstr("reversal at (1, 0)"));
    EXPECT_THAT(ringmarch(trace + " --format json").out, HasSubstr(R"("reversals":[{"x":1,"track":0}])"));
}

TEST_F(Varying, FitsAndPlotsAlongAVariantWithoutWhatIsOffItsCurve) {
    points_of("run -k 8 --sight 2:16,inf --trials 2000 --out sight");
    const nlohmann::json by_sight = json_of("fit sight").at("curves")[0];
    EXPECT_EQ(by_sight.at("x"), "sight");
    EXPECT_THAT(by_sight.at("left_out").dump(), HasSubstr("unlimited sight"));
    EXPECT_THAT(ringmarch("plot sight --out sight.svg").err, HasSubstr("sight = inf"));

    points_of(
        "run -n 8 -k 1 --density 0.5 --start-clockwise 0.7 --until clockwise --reversal 0:0.05:lin11 --trials 4000 "
        "--out turns");
    EXPECT_THAT(json_of("fit turns").at("curves")[0].at("left_out")[0].at("reason"), HasSubstr("lock for good"));
}

}  // namespace
}  // namespace ringmarch
