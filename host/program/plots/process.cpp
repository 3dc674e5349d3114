#include "plots/process.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>
#include <utility>

#include "system/files.hpp"

namespace ringmarch::detail {
namespace {

[[noreturn]] void fail_with(int error, const std::string& words) {
    throw std::system_error(error, std::generic_category(), words);
}

/// From a child, which inherits the writing end, to its parent.
class Pipe {
  public:
    Pipe() {
        if (pipe2(ends_.data(), O_CLOEXEC) != 0) fail_with(errno, "cannot make a pipe");
    }
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    ~Pipe() {
        for (const int end : ends_) {
            if (end >= 0) close(end);
        }
    }

    [[nodiscard]] int writing_end() const { return ends_[1]; }

    /// Returns 0 once the child has closed its end.
    std::size_t read_some(void* bytes, std::size_t most) {
        if (ends_[1] >= 0) close(std::exchange(ends_[1], -1));
        const ssize_t count = TEMP_FAILURE_RETRY(read(ends_[0], bytes, most));
        if (count < 0) fail_with(errno, "cannot read a pipe");
        return static_cast<std::size_t>(count);
    }

    void read_lines(const std::function<void(std::string_view)>& on_line) {
        std::string line;
        for (char symbol = 0; read_some(&symbol, 1) > 0;) {
            if (symbol == '\n') {
                on_line(std::exchange(line, {}));
            } else {
                line += symbol;
            }
        }
        if (!line.empty()) on_line(line);
    }

  private:
    std::array<int, 2> ends_{-1, -1};
};

/// Not by `posix_spawn`, which cannot tie the child's life to its parent's. Nothing if there is no such program.
std::optional<pid_t> start_program(std::vector<std::string>& words, const std::array<int, 3>& standard_streams) {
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

    Pipe failure;
    int error = 0;
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child < 0) fail_with(errno, "cannot start " + words.front());
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        if (getppid() != parent) _exit(1);
        for (int stream = 0; const int own : standard_streams) dup2(own, stream++);
        execvpe(arguments.front(), arguments.data(), environment.data());
        error = errno;
        _exit(write(failure.writing_end(), &error, sizeof error) > 0 ? 1 : 2);
    }
    if (failure.read_some(&error, sizeof error) == 0) return child;
    waitpid(child, nullptr, 0);
    if (error != ENOENT) fail_with(error, "cannot start " + words.front());
    return std::nullopt;
}

}  // namespace

std::optional<ProgramOutput> run_program(std::vector<std::string> words, std::string_view input,
                                         const std::function<void(std::string_view)>& on_remark) {
    // Files in memory, unlike more pipes, never make one side wait for the other.
    const int given = memfd_create("input", MFD_CLOEXEC);
    OutputFile input_file(given, "the input of " + words.front());
    input_file.write(input);
    input_file.flush();
    lseek(given, 0, SEEK_SET);
    const int taken = memfd_create("output", MFD_CLOEXEC);
    const OutputFile output_file(taken, "the output of " + words.front());

    Pipe remarks;
    const std::optional<pid_t> child = start_program(words, {given, taken, remarks.writing_end()});
    if (!child) return std::nullopt;
    remarks.read_lines(on_remark);
    int status = 0;
    if (TEMP_FAILURE_RETRY(waitpid(*child, &status, 0)) < 0) fail_with(errno, "cannot wait for " + words.front());

    std::error_code unreadable;
    std::string bytes = read_bytes("/proc/self/fd/" + std::to_string(taken), unreadable);
    if (unreadable) throw std::system_error(unreadable, "cannot read the output of " + words.front());
    return ProgramOutput{WIFEXITED(status) ? WEXITSTATUS(status) : 1, std::move(bytes)};
}

}  // namespace ringmarch::detail
