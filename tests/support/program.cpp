#include "support/program.hpp"

#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <thread>

#include "store/store_reader.hpp"
#include "support/data.hpp"

namespace ringmarch {

namespace fs = std::filesystem;

void ProgramTest::SetUp() {
    std::string pattern = fs::temp_directory_path() / "ringmarch-test-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder_ = pattern;
    fs::current_path(folder_);
}

void ProgramTest::TearDown() {
    for (const auto& [process, number] : running_) {
        kill(process, SIGTERM);
        waitpid(process, nullptr, 0);
    }
    fs::current_path(folder_.parent_path());
    fs::remove_all(folder_);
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

void ProgramTest::expect_refusal(const std::string& arguments, const std::vector<std::string>& phrases, int status) {
    const Finished run = ringmarch(arguments);
    EXPECT_EQ(run.status, status) << arguments;
    EXPECT_EQ(run.out, "") << arguments;
    for (const std::string& phrase : phrases) EXPECT_THAT(run.err, testing::HasSubstr(phrase)) << arguments;
}

std::uint64_t ProgramTest::stored_trials(const std::string& folder) {
    if (!fs::exists(detail::manifest_path(folder))) return 0;
    std::uint64_t trials = 0;
    for (const detail::Record& record : detail::read_store(folder).records) trials += record.tally.trials();
    return trials;
}

void ProgramTest::wait_until(const std::function<bool()>& condition) {
    for (int tries = 0; !condition(); ++tries) {
        if (tries == 12'000) throw std::runtime_error("waited two minutes in vain");
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
}

void ProgramTest::write_file(const fs::path& path, const std::string& bytes) {
    std::ofstream(path, std::ios::binary) << bytes;
}

std::map<std::string, std::string> ProgramTest::contents_of(const fs::path& folder) {
    std::map<std::string, std::string> contents;
    for (const fs::path& path : fs::directory_iterator(folder)) contents[path.filename()] = read_file(path);
    return contents;
}

}  // namespace ringmarch
