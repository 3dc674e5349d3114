#include "system/paths.hpp"

#include <fmt/format.h>
#include <pwd.h>
#include <unistd.h>

#include <optional>
#include <vector>

#include "ringmarch/error.hpp"
#include "system/environment.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

/// One's own for an empty name.
std::optional<std::string> home_of(const std::string& user) {
    if (user.empty() && !environment_text("HOME").empty()) return std::string(environment_text("HOME"));
    passwd entry{};
    passwd* found = nullptr;
    std::vector<char> strings(1 << 16);
    if (user.empty()) {
        getpwuid_r(getuid(), &entry, strings.data(), strings.size(), &found);
    } else {
        getpwnam_r(user.c_str(), &entry, strings.data(), strings.size(), &found);
    }
    return found != nullptr ? std::optional<std::string>(found->pw_dir) : std::nullopt;
}

/// `$NAME` or `${NAME}`.
bool is_variable(std::string_view name) {
    return name.size() > 1 && name.front() == '$' &&
           name.find_first_not_of("{}_ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1) == std::string_view::npos;
}

}  // namespace

fs::path meant_path(const fs::path& written) {
    const std::string& text = written.native();
    // The system would cut a name short at a zero byte.
    if (text.empty() || text.find('\0') != std::string::npos) throw InputError("must name a path");
    const std::string first = text.substr(0, text.find('/'));
    std::error_code error;
    const bool exists = fs::exists(written, error);
    const auto refuse = [&](std::string_view reason) {
        throw InputError(fmt::format("{}; for that very name, write ./{}", reason, excerpt(text)));
    };
    if (!exists && text == "-") refuse("for a standard stream, write /dev/stdin or /dev/stdout");
    if (!exists && is_variable(first)) refuse("only a shell expands a variable, and ~ is your home folder");
    if (!first.starts_with('~')) return written;
    const std::optional<std::string> home = home_of(first.substr(1));
    if (!home && first == "~") refuse("HOME is not set");
    if (!home) return written;
    std::string expanded = *home + text.substr(first.size());
    // A store may lie under that very name.
    if (exists) refuse(fmt::format("this folder holds one called {}; for the home folder, write {}", first, expanded));
    return expanded;
}

fs::path parameter_path(const char* parameter, const fs::path& written) {
    try {
        return meant_path(written);
    } catch (const InputError& error) {
        throw ParameterError({parameter, excerpt(written.native())}, error.message());
    }
}

fs::path resolved(const fs::path& path) {
    constexpr int most_links = 40;
    std::error_code error;
    fs::path real = fs::absolute(path, error);
    for (int links = 0; links < most_links && fs::is_symlink(real, error); ++links)
        real = real.parent_path() / fs::read_symlink(real, error);
    const fs::path canonical = fs::weakly_canonical(real, error);
    return error ? real : canonical;
}

bool is_same_file(const fs::path& one, const fs::path& other) {
    std::error_code error;
    return fs::is_regular_file(one, error) && fs::equivalent(one, other, error);
}

}  // namespace ringmarch::detail
