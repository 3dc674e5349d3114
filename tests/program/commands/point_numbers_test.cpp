#include <fmt/format.h>

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class PointNumbers : public ProgramTest {
  protected:
    using Named = std::map<std::string, std::string>;

    /// Each number of a CSV with its p.
    static Named named_in(const std::string& csv) {
        Named named;
        for (const Row& row : parse_csv(csv)) named[row.at("point")] = row.at("p");
        return named;
    }

    std::string run(const std::string& options) {
        return ringmarch("run -n 8 -k 2 --trials 3 --format csv " + options).out;
    }

    json end_of_trace(const std::string& arguments) {
        const Finished trace = ringmarch("trace --format json " + arguments);
        EXPECT_EQ(trace.status, 0) << trace.err;
        return json::parse(trace.out.substr(trace.out.rfind('\n', trace.out.size() - 2)));
    }
};

TEST_F(PointNumbers, AreTheStoresInEveryOutputAndReplayATrial) {
    run("-p 0.3,0.5 --seed 4 --out s");
    EXPECT_EQ(named_in(run("-p 0.7,0.5 --seed 4 --out s --per-trial t.csv")), (Named{{"2", "0.7"}, {"1", "0.5"}}));
    const Named all{{"0", "0.3"}, {"1", "0.5"}, {"2", "0.7"}};
    EXPECT_EQ(named_in(read_file("s/summary.csv")), all);
    EXPECT_EQ(named_in(read_file("s/histograms.csv")), all);
    const std::vector<Row> listed = parse_csv(read_file("t.csv"));
    ASSERT_EQ(listed.size(), 6U);
    write_file("c.toml", "length = 8\ntracks = 2\nerratic = [0.7, 0.5]\nseed = 4\nout = 's'\ntrials = 3");
    for (const Row& row : listed) {
        for (const char* source : {"s", "c.toml"}) {
            const json end =
                end_of_trace(fmt::format("{} --point {} --trial {}", source, row.at("point"), row.at("trial")));
            EXPECT_EQ(end["point"]["p"].dump(), all.at(row.at("point")));
            EXPECT_EQ(end["steps"].dump(), row.at("steps"));
        }
    }
    EXPECT_EQ(json_of("run c.toml")["point_numbers"], json({2, 1}));
    EXPECT_THAT(ringmarch("run c.toml").out, HasSubstr("q99  point\n"));
}

TEST_F(PointNumbers, LastThroughLaterRunsAndMerges) {
    run("-p 0.3,0.5 --out s");
    run("-p 0.1,0.3,0.5 --out s");
    EXPECT_EQ(named_in(read_file("s/summary.csv")), (Named{{"0", "0.3"}, {"1", "0.5"}, {"2", "0.1"}}));
    run("-p 0.05,0.5 --seed 1 --out other");
    const Named all{{"0", "0.3"}, {"1", "0.5"}, {"2", "0.1"}, {"3", "0.05"}};
    EXPECT_EQ(named_in(ringmarch("merge other --out s --format csv").out), all);
    EXPECT_EQ(named_in(ringmarch("merge s --out copy --format csv").out), all);
    EXPECT_EQ(end_of_trace("copy --point 3 --trial 0")["seed"], 1);
    expect_refusal("trace s --point 1 --trial 0", {"seed 0 and 1", "--seed"});
    expect_refusal("trace s --point 0 --trial 0 --seed 1", {"seed 0;"});
    expect_refusal("trace s --point 4 --trial 0", {"--point 4"});
    expect_refusal("trace s --point 0 --trial 0 -p 0.3", {"--erratic 0.3", "--point"});
}

}  // namespace
}  // namespace ringmarch
