#include "options/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "options/keys.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

std::string_view comma_advice(std::string_view text) {
    const auto is_digit = [&](std::size_t index) {
        return index < text.size() && text[index] >= '0' && text[index] <= '9';
    };
    const std::size_t comma = text.find(',');
    if (comma == std::string_view::npos || !is_digit(comma - 1) || !is_digit(comma + 1)) return "";
    if (text.find('.') != std::string_view::npos) return "";
    return " (if that is a decimal comma, write a point: 0.02, not 0,02; and write 1000 or 1_000, not 1,000)";
}

void Setting::refuse(std::string_view reason) const {
    throw InputError(fmt::format("{} {}: {}{}", origin, excerpt(text), reason, comma_advice(text)));
}

std::size_t Setting::choice(std::initializer_list<std::string_view> names) const {
    const auto* found = std::ranges::find(names, lower_case(trim(text)));
    if (found == names.end()) refuse(fmt::format("must be one of {}", fmt::join(names, ", ")));
    return static_cast<std::size_t>(found - names.begin());
}

std::string flag_of(std::string_view key) {
    std::string flag = fmt::format("--{}", key);
    std::ranges::replace(flag, '_', '-');
    return flag;
}

const Setting* Settings::find(std::string_view key) const {
    const auto found = settings_.find(key);
    return found != settings_.end() ? &found->second : nullptr;
}

void Settings::override_with(const Settings& flags) {
    const auto given = [&](std::string_view key) { return flags.find(key) != nullptr; };
    if (std::ranges::any_of(start_keys, given)) {
        for (const std::string_view key : start_keys) settings_.erase(std::string(key));
    }
    if (given("layout") || given("start")) settings_.erase("length");
    if (given("layout") || given("start") || given("two_segments")) settings_.erase("tracks");
    for (const auto& [key, setting] : flags.all()) set(key, setting);
}

std::optional<std::uint64_t> Settings::count(std::string_view key, std::uint64_t least, std::uint64_t most) const {
    return read(key, [&](std::string_view text) { return parse_count(text, least, most); });
}

std::optional<double> Settings::share(std::string_view key) const {
    return read(key, [](std::string_view text) {
        const double value = parse_real(text);
        if (value <= 0 || value >= 1) throw InputError("must be above 0 and below 1; for a percentage, add %");
        return value;
    });
}

std::optional<std::string> Settings::path(std::string_view key) const {
    return read(key, [](const std::string& text) {
        if (text.empty() || text.find('\0') != std::string::npos) throw InputError("must name a path");
        return text;
    });
}

}  // namespace ringmarch::detail
