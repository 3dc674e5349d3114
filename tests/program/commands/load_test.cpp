// Large input, little memory, and signals.

#include <fmt/format.h>

#include <csignal>
#include <fstream>
#include <set>

#include "support/plotting.hpp"

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

using UnderLoad = ProgramTest;
using PlottingUnderLoad = Plotting;

bool has_ended(const std::string& process) {
    std::string state;
    std::getline(std::ifstream("/proc/" + process + "/stat"), state);
    return state.empty() || state.find(") Z ") != std::string::npos;
}

TEST_F(PlottingUnderLoad, UsesNoMoreBlocksOfDataForMoreCurves) {
    const auto uses_for = [&](const std::string& command, const std::string& kind) {
        fs::remove_all("kept");
        ringmarch(command + " -n 4 -k 2 --trials 2 --out kept");
        return std::ranges::count(script_of("plot kept " + kind), '\\');
    };
    EXPECT_EQ(uses_for("observe --at 0,3 -p 0.1:0.9:lin70", ""), uses_for("observe --at 0,3 -p 0.1:0.9:lin200", ""));
    EXPECT_EQ(uses_for("run -q 0,1 -r 0.1:0.5:lin70", "--x q --kind mean"),
              uses_for("run -q 0,1 -r 0.1:0.5:lin200", "--x q --kind mean"));
}

TEST_F(UnderLoad, GnuplotIsReportedOnAndEndsWithItsParent) {
    points_of("run --trials 20 --out kept");
    write_file("gnuplot", "#!/bin/sh\necho $$ >pid.tmp && mv pid.tmp pid && exec sleep 600\n");
    fs::permissions("gnuplot", fs::perms::owner_all);
    for (const auto& [command, signal] : {std::pair{"plot kept", SIGTERM}, {"trace --trial 0 --out a.gif", SIGKILL}}) {
        fs::remove("pid");
        const pid_t parent = start(fmt::format("env PATH=\"$PWD:$PATH\" ringmarch {} 2>told", command));
        wait_until([] { return fs::exists("pid"); });
        if (signal == SIGTERM)
            wait_until([] { return read_file("told").find("drawing panel 1 of 1") != std::string::npos; });
        const std::string child = std::to_string(std::stoi(read_file("pid")));
        EXPECT_FALSE(has_ended(child));
        kill(parent, signal);
        finish(parent);
        wait_until([&] { return has_ended(child); });
    }
}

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
