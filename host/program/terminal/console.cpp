#include "terminal/console.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <string>
#include <system_error>

namespace ringmarch::detail {
namespace {

[[noreturn]] void fail() { throw std::system_error(errno, std::generic_category(), "cannot write to standard output"); }

}  // namespace

void reserve_standard_streams() {
    // For reading, so that results which go nowhere are still a failure.
    for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (fcntl(stream, F_GETFD) < 0) open("/dev/null", O_RDONLY);
    }
}

void print(std::string_view text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) fail();
}

void flush_output() {
    if (std::fflush(stdout) != 0) fail();
}

void tell(std::string_view line) { std::fputs(("ringmarch: " + std::string(line) + "\n").c_str(), stderr); }

}  // namespace ringmarch::detail
