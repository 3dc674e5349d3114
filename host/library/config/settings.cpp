#include "ringmarch/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "config/keys.hpp"
#include "system/files.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch {

Mention Setting::mention() const { return {key, detail::excerpt(text), place}; }

void Setting::refuse(const Message& reason) const {
    const std::string_view advice = detail::comma_advice(text);
    throw ParameterError(mention(), advice.empty() ? reason : reason + std::string(advice));
}

std::size_t Setting::choice(std::initializer_list<std::string_view> names) const {
    const auto* found = std::ranges::find(names, detail::as_word(text));
    if (found == names.end()) refuse(fmt::format("must be one of {}", fmt::join(names, ", ")));
    return static_cast<std::size_t>(found - names.begin());
}

void Settings::set(std::string_view key, std::string text, std::string place) {
    settings_[std::string(key)] = {std::string(key), std::move(text), std::move(place)};
}

const Setting* Settings::find(std::string_view key) const {
    const auto found = settings_.find(key);
    return found != settings_.end() ? &found->second : nullptr;
}

void Settings::override_with(const Settings& others) {
    const auto given = [&](std::string_view key) { return others.find(key) != nullptr; };
    if (std::ranges::any_of(detail::start_keys, given)) {
        for (const std::string_view key : detail::start_keys) settings_.erase(std::string(key));
    }
    if (given("layout") || given("start")) settings_.erase("length");
    if (given("layout") || given("start") || given("two_segments")) settings_.erase("tracks");
    for (const auto& [key, setting] : others.all()) settings_[key] = setting;
}

std::optional<std::uint64_t> Settings::count(std::string_view key, std::uint64_t least, std::uint64_t most) const {
    return read(key, [&](std::string_view text) { return detail::parse_count(text, least, most); });
}

std::optional<double> Settings::share(std::string_view key) const {
    return read(key, [](std::string_view text) {
        const double value = detail::parse_real(text);
        if (value <= 0 || value >= 1) throw InputError("must be above 0 and below 1; for a percentage, add %");
        return value;
    });
}

std::optional<std::string> Settings::path(std::string_view key) const {
    return read(key, [](const std::string& text) {
        if (!detail::names_a_path(text)) throw InputError("must name a path");
        return text;
    });
}

ParameterError Settings::locate(const ParameterError& error) const {
    Mention subject = error.subject();
    if (const Setting* setting = find(subject.parameter)) subject.place = setting->place;
    return {subject, error.reason()};
}

}  // namespace ringmarch
