// Large input, little memory, and signals.

#include <fmt/format.h>

#include <csignal>
#include <fstream>
#include <set>

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

using UnderLoad = ProgramTest;

TEST_F(UnderLoad, AWindowDoesNotWaitForTheEndOfALongTrial) {
    for (const char* out : {"--out big.html", ""}) {
        const Finished run = ringmarch(fmt::format("trace -n 1000 -k 100 -p 0.1 --trial 0 --to 1 {}", out));
        EXPECT_EQ(run.status, 0) << run.err;
        EXPECT_THAT(run.out, testing::ContainsRegex("not ended after [0-9]{1,4} steps"));
    }
}

TEST_F(UnderLoad, TooLittleMemoryIsAnErrorAndNoAbort) {
    ringmarch("observe -n 4 -k 11 -p 0.1 --at 1:10000 --trials 2 --format csv --out kept");
    std::set<int> statuses;
    for (int megabytes = 10; !statuses.contains(0) && megabytes < 1000; megabytes += 2 + megabytes / 8) {
        const std::string limited = fmt::format("sh -c 'ulimit -v {}; exec ringmarch ", megabytes << 10);
        if (shell(limited + "--version'").status != 0) continue;
        const Finished run = shell(limited + "report kept --format json'");
        EXPECT_TRUE(run.status == 0 || run.err == "ringmarch: error: out of memory\n") << megabytes << ": " << run.err;
        statuses.insert(run.status);
    }
    EXPECT_EQ(statuses, (std::set{0, 1}));
}

TEST_F(UnderLoad, AHugeFileIsRefusedByItsSize) {
    write_file("huge", "");
    fs::resize_file("huge", 513 << 20);
    for (const char* words : {"run --start huge", "run ./huge", "bench --compare huge"}) {
        const Finished run = shell(fmt::format("sh -c 'ulimit -v 300000; exec ringmarch {}'", words));
        EXPECT_EQ(run.status, 2) << words;
        EXPECT_THAT(run.err, HasSubstr("MiB")) << words;
    }
}

TEST_F(UnderLoad, ARefusedMergeLeavesNothing) {
    points_of("run --trials 9 --out times");
    points_of("observe --at 1 --trials 9 --out seen");
    fs::create_directory("empty");
    for (const std::string out : {"new/deep", "empty"}) {
        expect_refusal("merge times seen --out " + out, {"observe"});
        expect_refusal("merge times nowhere --out " + out, {"nowhere"});
    }
    EXPECT_FALSE(fs::exists("new"));
    EXPECT_TRUE(fs::is_empty("empty"));
}

TEST_F(UnderLoad, TooManyValuesAreCalledWhatTheyAre) {
    for (const auto& [words, things] :
         {std::pair{"observe --at 0:100000", "steps"}, {"run --quantiles 0.1:0.9:lin200000", "quantiles"}}) {
        EXPECT_THAT(ringmarch(words).err,
                    testing::AllOf(HasSubstr(fmt::format(" {}", things)), testing::Not(HasSubstr("point"))));
    }
}

}  // namespace
}  // namespace ringmarch
