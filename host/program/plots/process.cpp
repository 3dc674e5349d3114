#include "plots/process.hpp"

#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "system/files.hpp"

namespace ringmarch::detail {
namespace {

std::string read_back(int descriptor, const std::string& program) {
    std::error_code failure;
    std::string bytes = read_bytes("/proc/self/fd/" + std::to_string(descriptor), failure);
    if (failure) throw std::system_error(failure, "cannot read the output of " + program);
    return bytes;
}

}  // namespace

std::optional<ProgramOutput> run_program(std::vector<std::string> words, std::string_view input) {
    // Files in memory, unlike pipes, never make one side wait for the other.
    const int given = memfd_create("input", MFD_CLOEXEC);
    OutputFile input_file(given, "the input of " + words.front());
    input_file.write(input);
    input_file.flush();
    lseek(given, 0, SEEK_SET);
    const int taken = memfd_create("output", MFD_CLOEXEC);
    const OutputFile output_file(taken, "the output of " + words.front());
    const int remarked = memfd_create("remarks", MFD_CLOEXEC);
    const OutputFile remarks_file(remarked, "the messages of " + words.front());

    std::vector<char*> arguments;
    arguments.reserve(words.size() + 1);
    for (std::string& word : words) arguments.push_back(word.data());
    arguments.push_back(nullptr);

    std::string locale = "LC_ALL=C.UTF-8";
    std::vector<char*> environment{locale.data()};
    for (char** entry = environ; *entry != nullptr; ++entry) {
        if (!std::string_view(*entry).starts_with("LC_ALL=")) environment.push_back(*entry);
    }
    environment.push_back(nullptr);

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, given, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, taken, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, remarked, STDERR_FILENO);
    pid_t child = 0;
    const int error = posix_spawnp(&child, arguments.front(), &actions, nullptr, arguments.data(), environment.data());
    posix_spawn_file_actions_destroy(&actions);
    if (error == ENOENT) return std::nullopt;
    if (error != 0) throw std::system_error(error, std::generic_category(), "cannot start " + words.front());

    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "cannot wait for " + words.front());
    }
    return ProgramOutput{WIFEXITED(status) ? WEXITSTATUS(status) : 1, read_back(taken, words.front()),
                         read_back(remarked, words.front())};
}

}  // namespace ringmarch::detail
