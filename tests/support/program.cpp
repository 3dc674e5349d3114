#include "support/program.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>

#include "support/data.hpp"

namespace ringmarch {

void ProgramTest::TearDown() {
    for (const auto& [process, number] : running_) {
        kill(process, SIGTERM);
        waitpid(process, nullptr, 0);
    }
    FolderTest::TearDown();
}

pid_t ProgramTest::start(const std::string& line) {
    std::string name = "sh";
    std::string flag = "-c";
    std::string script = fmt::format("PATH='{0}':$PATH; exec >.out{1} 2>.err{1} </dev/null; exec {2}",
                                     RINGMARCH_PROGRAM_FOLDER, ++started_, line);
    const std::array<char*, 4> words{name.data(), flag.data(), script.data(), nullptr};
    pid_t process = 0;
    if (posix_spawnp(&process, "sh", nullptr, nullptr, words.data(), environ) != 0)
        throw std::runtime_error("no shell");
    running_[process] = started_;
    return process;
}

Finished ProgramTest::finish(pid_t process) {
    int status = 0;
    waitpid(process, &status, 0);
    const int number = running_.extract(process).mapped();
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(fmt::format(".out{}", number)),
            read_file(fmt::format(".err{}", number))};
}

nlohmann::json ProgramTest::json_of(const std::string& arguments) {
    const Finished run = ringmarch(arguments + " --format json");
    EXPECT_EQ(run.status, 0) << arguments << "\n" << run.err;
    return nlohmann::json::parse(run.out);
}

void ProgramTest::expect_as_released(const std::string& store, const nlohmann::json& released) {
    const nlohmann::json reported = points_of("report " + store);
    ASSERT_EQ(reported.size(), released.size());
    for (std::size_t index = 0; index < released.size(); ++index) {
        nlohmann::json expected = released[index];
        const nlohmann::json& now = reported[index];
        // A sample's printout has a mean even where trials were cut short.
        if (expected.at("censored") > 0) {
            EXPECT_EQ(now.at("finished_mean"), expected.value("plain_mean", expected.at("mean")));
            EXPECT_FALSE(now.at("ci_low").is_null());
            expected.erase("ci_low");
            expected.erase("estimator");
            for (const char* name : {"mean", "stddev", "se", "ci_high", "plain_mean", "plain_se", "gain"})
                expected[name] = nullptr;
        }
        // That of format 1 makes no allowance for rare long trials.
        if (!expected.contains("doubtful") && !now.at("doubtful").is_null()) {
            EXPECT_GT(now.at("ci_high"), expected.at("ci_high"));
            expected.erase("ci_high");
        }
        for (const auto& [name, value] : expected.items()) EXPECT_EQ(now.at(name), value) << name;
    }
}

void ProgramTest::expect_refusal(const std::string& arguments, const std::vector<std::string>& phrases, int status) {
    const Finished run = ringmarch(arguments);
    EXPECT_EQ(run.status, status) << arguments;
    EXPECT_EQ(run.out, "") << arguments;
    for (const std::string& phrase : phrases) EXPECT_THAT(run.err, testing::HasSubstr(phrase)) << arguments;
}

}  // namespace ringmarch
