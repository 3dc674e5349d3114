#include "front/destination.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <climits>
#include <optional>

#include "system/files.hpp"
#include "system/paths.hpp"
#include "text/numbers.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

std::optional<int> descriptor_of(const fs::path& path) {
    for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
        if (is_same_file(path, fmt::format("/proc/self/fd/{}", standard))) return standard;
    }
    std::error_code error;
    if (!fs::is_regular_file(path, error) || !fs::equivalent(path.parent_path(), "/proc/self/fd", error))
        return std::nullopt;
    return static_cast<int>(parse_count(path.filename().native(), 0, INT_MAX));
}

}  // namespace

bool is_stream(const fs::path& path) {
    std::error_code error;
    return fs::exists(path, error) && (!fs::is_regular_file(path, error) || descriptor_of(path));
}

int open_stream(const fs::path& path) {
    const std::optional<int> given = descriptor_of(path);
    return given ? fcntl(*given, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_WRONLY | O_CLOEXEC);
}

fs::path replaceable_file(const fs::path& path) {
    if (access(path.c_str(), W_OK) != 0 && errno != ENOENT) fail_writing(path);
    std::error_code error;
    return fs::is_symlink(path, error) ? resolved(path) : path;
}

}  // namespace ringmarch::detail
