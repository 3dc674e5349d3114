#include <csignal>

#include "ringmarch/experiment.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using BatchJobs = ProgramTest;

TEST_F(BatchJobs, LogTheirProgressUnlessItIsOff) {
    const std::string run = "ringmarch run -p 0.1,0.2 --threads 1 ";
    const pid_t quiet = start(run + "--trials 1e12 --progress off --out quiet");
    wait_until([] { return stored_trials("quiet") > 0; });
    start(run + "--precision 1e-5 2>job.log");
    wait_until([] { return read_file("job.log").find("left") != std::string::npos; });
    EXPECT_THAT(read_file("job.log"), testing::ContainsRegex("\nringmarch: 0.[0-9]% done after [0-9]+ s, .* trials/s, "
                                                             "about [0-9.]+ (min|h|days) left, 0/2 points\n$"));
    kill(quiet, SIGTERM);
    EXPECT_THAT(finish(quiet).err, testing::Not(testing::HasSubstr("done after")));
}

TEST_F(BatchJobs, HaveTrialsAtEveryPointLongBeforeOneIsDone) {
    for (const std::string options : {"--trials 1e12", "--precision 1e-6", "--trials 1e12 --per-trial t.csv"}) {
        const pid_t process = start("ringmarch run -p 0.1:0.9:0.01 --out kept " + options);
        wait_until([] {
            const auto has_trials = [](const PointResult& one) { return one.tally.trials() > 0; };
            return stored_trials("kept") > 0 && std::ranges::all_of(load("kept").points, has_trials);
        });
        kill(process, SIGTERM);
        EXPECT_EQ(finish(process).status, 130);
        EXPECT_EQ(load("kept").points.size(), 81U);
        std::filesystem::remove_all("kept");
    }
}

TEST_F(BatchJobs, SaveOnASchedulersWarning) {
    for (const int signal : {SIGUSR1, SIGUSR2, SIGXCPU}) {
        const pid_t process = start("ringmarch run -p 0.1 --trials 1e12 --out kept --per-trial t.csv");
        wait_until([] { return read_file("t.csv").size() > 100; });
        kill(process, signal);
        EXPECT_EQ(finish(process).status, 130);
        EXPECT_EQ(stored_trials("kept"), parse_csv(read_file("t.csv")).size());
        for (const char* name : {"kept", "t.csv"}) std::filesystem::remove_all(name);
    }
}

}  // namespace
}  // namespace ringmarch
