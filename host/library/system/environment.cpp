#include "system/environment.hpp"

#include <charconv>
#include <cstdlib>

namespace ringmarch::detail {

std::string_view environment_text(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

std::optional<int> environment_count(const char* name) { return count_in(environment_text(name)); }

std::optional<int> count_in(std::string_view text) {
    int count = 0;
    const auto [stop, error] = std::from_chars(text.begin(), text.end(), count);
    return error == std::errc{} && stop == text.end() && count >= 0 ? std::optional(count) : std::nullopt;
}

}  // namespace ringmarch::detail
