#include <fmt/format.h>

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using Seeds = ProgramTest;

TEST_F(Seeds, ARandomOneIsShownStoredAndKept) {
    const Finished run = ringmarch("run --seed random --trials 50 --out kept");
    const auto seed = json_of("report kept").at("seed").get<std::uint64_t>();
    EXPECT_THAT(run.err, testing::HasSubstr(fmt::format("the seed is {}\n", seed)));
    const nlohmann::json longer = points_of(fmt::format("run --seed {} --trials 90", seed));
    EXPECT_EQ(points_of("run --seed random --trials 90 --out kept"), longer);
    EXPECT_EQ(points_of("run kept"), longer);
    EXPECT_NE(json_of("run --seed random --trials 50").at("seed"), seed);
}

TEST_F(Seeds, OneThatWouldNotBeTheMeantOneIsRefused) {
    expect_refusal("run --seed random --shard 0/2 --out part", {"--seed random", "each shard"});
    write_file("a.toml", "seed = 9007199254740993.0");
    expect_refusal("run a.toml", {"a.toml:1", "may have been rounded"});
}

TEST_F(Seeds, StandInEveryTableUnlessSeveralArePooled) {
    points_of("run --seed 7 --trials 50 --out a --per-trial list.csv --per-trial-fields seed");
    points_of("observe --seed 7 --trials 5 --at 1 --out b");
    for (const char* table : {"a/summary.csv", "a/histograms.csv", "list.csv", "b/summary.csv"})
        EXPECT_EQ(parse_csv(read_file(table)).back().at("seed"), "7") << table;
    points_of("run --seed 8 --trials 50 --out c");
    points_of("merge a c --out both");
    EXPECT_EQ(parse_csv(read_file("both/summary.csv")).back().at("seed"), "");
    expect_refusal("run --seed random --out both", {"seeds 7 and 8"});
    expect_refusal("run --points both/summary.csv", {"pools several seeds"});
}

}  // namespace
}  // namespace ringmarch
