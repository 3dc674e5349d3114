#include "ringmarch/settings.hpp"

#include <utility>

#include "schema/options.hpp"
#include "system/paths.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch {

Mention Setting::mention() const { return {key, detail::excerpt(text), place}; }

bool Setting::is_none() const { return detail::as_word(text) == "none"; }

void Setting::refuse(const Message& reason) const {
    const std::string_view advice = detail::comma_advice(text);
    throw ParameterError(mention(), advice.empty() ? reason : reason + std::string(advice));
}

std::size_t Setting::choice(std::initializer_list<std::string_view> names) const {
    return detail::index_among(*this, names);
}

void Settings::set(std::string_view key, std::string text, std::string place) {
    settings_[std::string(key)] = {std::string(key), std::move(text), std::move(place)};
}

void Settings::set_points(TextTable table, std::string place) {
    const std::size_t rows = std::max<std::size_t>(table.size(), 1) - 1;
    settings_["points"] = {"points", "a table of " + std::to_string(rows) + (rows == 1 ? " row" : " rows"),
                           std::move(place), std::make_shared<const TextTable>(std::move(table))};
}

const Setting* Settings::find(std::string_view key) const {
    const auto found = settings_.find(key);
    return found != settings_.end() ? &found->second : nullptr;
}

void Settings::override_with(const Settings& others) {
    const auto given = [&](std::string_view key) { return others.find(key) != nullptr; };
    if (detail::has_start(others)) {
        for (const std::string_view key : detail::start_keys) erase(key);
    }
    if (given("layout") || given("start")) settings_.erase("length");
    if (given("layout") || given("start") || given("two_segments")) settings_.erase("tracks");
    for (const auto& [key, setting] : others.all()) settings_[key] = setting;
}

std::optional<std::uint64_t> Settings::count(std::string_view key, std::uint64_t least, std::uint64_t most) const {
    return read(key, [&](std::string_view text) { return detail::parse_count(text, least, most); });
}

std::optional<double> Settings::share(std::string_view key) const { return read(key, detail::parse_share); }

std::optional<std::string> Settings::path(std::string_view key) const {
    return read(key, [](const std::string& text) { return detail::meant_path(text).string(); });
}

ParameterError Settings::locate(const ParameterError& error) const {
    Mention subject = error.subject();
    if (const Setting* setting = find(subject.parameter)) subject.place = setting->place;
    return {subject, error.reason()};
}

Warning Settings::locate(Warning warning) const {
    const Setting* cap = find("trials");
    if (warning.kind != Warning::Kind::capped || cap == nullptr) return warning;
    const Message plain = std::exchange(warning.message, {});
    for (const Message::Part& part : plain.parts()) {
        const auto* mention = std::get_if<Mention>(&part);
        const bool is_cap = mention != nullptr && mention->parameter == cap->key && mention->value != "none";
        warning.message += {is_cap ? cap->mention() : part};
    }
    return warning;
}

}  // namespace ringmarch
