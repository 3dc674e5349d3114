// Runs of a table of points.

#include <fmt/format.h>

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class TableRuns : public ProgramTest {
  protected:
    void SetUp() override {
        ProgramTest::SetUp();
        write_file("t.csv",
                   "n,k,density,m,p,until,trials,precision\n"
                   "8,3,0.4,,0.1,,300,\n"
                   "6,2,,5,0,local,,5%\n"
                   "8,3,0.4,,0.1,,300,\n"
                   "7,1,0.5,,0,,,\n");
    }

    void expect_repeated(const std::string& command, const std::string& options) {
        SCOPED_TRACE(options);
        const json first = points_of(fmt::format("{} {} --out first", command, options));
        EXPECT_EQ(points_of(command + " --points first/summary.csv --out second"), first);
        EXPECT_EQ(read_file("second/summary.csv"), read_file("first/summary.csv"));
        for (const char* store : {"first", "second"}) std::filesystem::remove_all(store);
    }
};

TEST_F(TableRuns, GiveEachRowItsLoneResult) {
    for (const std::string shared : {" --seed 5", " --estimator controlled"}) {
        const json repeated = points_of("run -n 8 -k 3 --density 0.4 -p 0.1 --trials 300" + shared).at(0);
        const json alone{repeated, points_of("run -n 6 -k 2 -m 5 --precision 5%" + shared).at(0), repeated,
                         points_of("run -n 7 -k 1 --density 0.5 --until global" + shared).at(0)};
        EXPECT_EQ(points_of("run --points t.csv" + shared), alone);
    }
    EXPECT_EQ(json_of("run --points t.csv").at("point_numbers"), json({0, 1, 0, 2}));
}

TEST_F(TableRuns, GiveLabelsBackInEveryOutput) {
    write_file("named.csv", "name,density,p\na,0.2,0.1\nb,0.25,0.1\nc,0.2,0.1\nd,0.15,0.2\n");
    for (const char* command : {"run --points named.csv --trials 20 --out kept", "run kept --trials 30", "report kept",
                                "merge kept --out merged"}) {
        SCOPED_TRACE(command);
        std::string names;
        for (const json& point : points_of(command)) names += point.at("labels").at("name").get<std::string>();
        const std::string csv = ringmarch(fmt::format("{} --format csv", command)).out;
        for (const Row& row : parse_csv(csv)) names += row.at("name") + row.at("point");
        EXPECT_EQ(names, "abcda0b1c0d2");
        EXPECT_EQ(read_file("kept/summary.csv"), csv);
        EXPECT_THAT(ringmarch(command).out, testing::ContainsRegex("name .*\n +a .*\n +b .*\n +c .*\n +d "));
    }
    EXPECT_EQ(contents_of("kept").size(), 5U) << "its own summary was taken for someone's work";
    const std::vector<Row> readings =
        parse_csv(ringmarch("observe --points named.csv --at 3 --trials 5 --format csv").out);
    EXPECT_EQ(readings.at(readings.size() / 2).at("name"), "c");
    EXPECT_EQ(points_of("observe --points named.csv --at 3 --trials 5").at(3).at("labels"), json({{"name", "d"}}));
    expect_repeated("observe", "--points named.csv --at 3 --trials 5");
}

TEST_F(TableRuns, KeepLabelsAsTextInASpreadsheet) {
    write_file("odd.csv", "n,=note,mean\n5,=1+1,-1.5\n6,\"@a, \"\"b\"\"\nc\",'+x\n7,-2+3,a;=b\n");
    const std::string csv = ringmarch("run --points odd.csv --trials 9 --out kept --format csv").out;
    for (const char* end :
         {",missing,'=note,label_mean\n", ",0,'=1+1,-1.5\n", ",0,\"'@a, \"\"b\"\"\nc\",''+x\n", ",0,'-2+3,\"a;=b\"\n"})
        EXPECT_THAT(csv, HasSubstr(end));
    EXPECT_EQ(points_of("run kept").at(0).at("labels"), json({{"=note", "=1+1"}, {"mean", "-1.5"}}));
    EXPECT_EQ(ringmarch("run --points kept/summary.csv --format csv").out, csv);
    EXPECT_EQ(contents_of("kept").size(), 5U);
}

TEST_F(TableRuns, KeepTheLabelsOfEarlierTablesInAStore) {
    write_file("a.csv", "name,n\na,6\nb,5\n");
    write_file("b.csv", "n,why\n7,c\n");
    for (const char* command :
         {"run -n 4 --trials 9 --out kept", "run kept --points a.csv", "run kept --points b.csv", "run kept -n 6"})
        points_of(command);
    std::string rows;
    for (const Row& row : parse_csv(read_file("kept/summary.csv")))
        rows += row.at("n") + row.at("name") + row.at("why");
    EXPECT_EQ(rows, "6a5b7c4");
    EXPECT_FALSE(points_of("run -n 6 --trials 9 --out kept").at(0).contains("labels"));
}

TEST_F(TableRuns, ObserveEachRowAsAlone) {
    write_file("o.csv", "n;p;trials\n8;0,1;50\n5;0;\n");
    const json alone{points_of("observe -n 8 -p 0.1 --at 0,9 --trials 50").at(0),
                     points_of("observe -n 5 --at 0,9 --trials 70").at(0)};
    EXPECT_EQ(points_of("observe --points o.csv --at 0,9 --trials 70"), alone);
    expect_refusal("observe --points t.csv --at 9", {"t.csv:3", "column 8 (precision)"});
}

TEST_F(TableRuns, MergeFromShards) {
    for (const int shard : {0, 1, 2}) points_of(fmt::format("run --points t.csv --shard {0}/3 --out s{0}", shard));
    EXPECT_EQ(points_of("merge s0 s1 s2 --out all"), points_of("run --points t.csv"));
    EXPECT_EQ(points_of("run all"), points_of("run --points t.csv"));
}

TEST_F(TableRuns, GoOnFromTheStoreWithoutTheFile) {
    const json first = points_of("run --points t.csv --out kept");
    std::filesystem::remove("t.csv");
    EXPECT_EQ(points_of("run kept"), first);
    for (const json& point : points_of("run kept --trials 2e4")) EXPECT_EQ(point.at("trials"), 20'000);
    EXPECT_EQ(ringmarch("verify kept --all").status, 0);
}

TEST_F(TableRuns, RepeatARunFromItsSummary) {
    expect_repeated("run", "--points t.csv --seed 18446744073709551615");
    expect_repeated("run", "-n 6,7 -k 2 -p 0,1e-3:0.1:log3 --precision 5% --estimator controlled --confidence 0.9");
    expect_repeated("run", "-n 12 --two-segments 2,3 --max-steps 30 --resolution 5% --trials 200 --seed random");
    expect_repeated("run", "-m 0,9 -r 0.25 --trials 100");
    expect_repeated("run", "--layout '>..</.<..' -p 0.2 --trials 100");
    write_file("long.txt", ">" + std::string(40'000, '.') + "<");
    expect_repeated("run", "--start long.txt --max-steps 5 --trials 2");
    expect_repeated("observe", "-n 6 -k 2,3 -m 4 -p 0,0.1 --at 0,3,10 --trials 60 --seed 4 --confidence 0.8");
    expect_repeated("observe", "--start long.txt --at 2 --trials 2");
}

TEST_F(TableRuns, RefuseTheSummaryOfAPart) {
    for (const char* command : {"run -n 5 --trials 100 --shard 1/2 --out half", "run -n 5 --trials 20 --out half",
                                "observe -n 5 --at 3 --trials 100 --shard 0/2 --out seen",
                                "run -n 5,6,7 --precision 5% --shard 1/2 --out part"}) {
        const std::string words = command;
        points_of(words);
        expect_refusal(fmt::format("{} --points {}/summary.csv", words.substr(0, words.find(' ')),
                                   words.substr(words.rfind(' ') + 1)),
                       {"summary.csv:2", "(missing)", "of a shard or of a run that was cut short"});
    }
    EXPECT_EQ(json_of("report half").at("missing"), json({30}));
    EXPECT_EQ(points_of("run --points part/summary.csv --trials none --precision 5%"),
              points_of("run -n 5,6,7 --precision 5%"));
}

TEST_F(TableRuns, SayWhenResultsNameNoSeed) {
    std::filesystem::copy(data_path("store-format-3"), "old");
    EXPECT_THAT(ringmarch("observe --points old/summary.csv").err, HasSubstr("name no seed"));
    const std::string reported = ringmarch("report old --format csv").out;
    write_file("new.csv", reported);
    for (const std::string table : {"new.csv", "old/summary.csv --seed 3"}) {
        const Finished again = ringmarch("observe --format csv --points " + table);
        EXPECT_EQ(without_lead(parse_csv(again.out)), parse_csv(reported));
        EXPECT_THAT(again.err, testing::Not(HasSubstr("name no seed")));
    }
}

TEST_F(TableRuns, AreRefusedBeforeAnyWorkAndKeepTheTable) {
    write_file("bad.csv", "n\n5\nfive\n");
    expect_refusal("run --points bad.csv --out kept", {"bad.csv:3: column 1 (n), five"});
    EXPECT_FALSE(std::filesystem::exists("kept"));
    expect_refusal("run --points t.csv --per-trial t.csv", {"t.csv"});
    EXPECT_THAT(read_file("t.csv"), testing::StartsWith("n,k"));
}

TEST_F(TableRuns, FindTheTableBesideTheConfig) {
    std::filesystem::create_directory("study");
    write_file("study/rows.csv", "n\n5\n9\n");
    write_file("study/a.toml", "points = 'rows.csv'\ntrials = 50");
    EXPECT_EQ(points_of("run study/a.toml"), points_of("run -n 5,9 --trials 50"));
    EXPECT_EQ(ringmarch("trace study/a.toml --point 1 --trial 3").out, ringmarch("trace -n 9 --trial 3").out);
}

TEST_F(TableRuns, AreReportedInPart) {
    const json all = points_of("run --points t.csv --out kept");
    EXPECT_EQ(points_of("report kept --where 'p<0.1 k != 1'"), json::array({all[1]}));
    EXPECT_EQ(points_of("report kept --where 'until=global n=7,8'"), json::array({all[0], all[2], all[3]}));
    EXPECT_EQ(json_of("report kept --where point=2").at("point_numbers"), json::array({2}));
    expect_refusal("report kept --where n=99", {"--where", "no point matches"});
    expect_refusal("report kept --where mean=3", {"--where", "density"});
}

}  // namespace
}  // namespace ringmarch
