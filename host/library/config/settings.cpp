#include <random>

#include "config/reading.hpp"

namespace ringmarch {
namespace detail {
namespace {

/// A seed is a name, not an amount, so `100,200` is a list of two.
std::uint64_t parse_seed(std::string_view text) {
    if (trim(text).find_first_of(",: ") != std::string_view::npos)
        throw InputError("a run has one seed, in plain digits; for several, make a run for each and merge them");
    return parse_count(text, 0, std::numeric_limits<std::uint64_t>::max());
}

std::uint64_t stored_or_drawn_seed(const Settings& settings) {
    const std::optional<std::string> out = settings.path("out");
    std::set<std::uint64_t> stored;
    if (out && is_store(*out)) {
        for (const Record& record : read_store(*out).records) stored.insert(record.seed);
    }
    if (stored.size() == 1) return *stored.begin();
    const Setting& seed = *settings.find("seed");
    if (out && !stored.empty())
        seed.refuse(fmt::format("{} holds results of the seeds {}; name one", *out, fmt::join(stored, " and ")));
    if (read_shard(settings).count > 1)
        seed.refuse("each shard would draw its own, and their trials would not fit together; give all one number");
    // A spreadsheet keeps 15 digits.
    constexpr std::uint64_t highest = (std::uint64_t{1} << 48) - 1;
    std::random_device entropy;
    return std::uniform_int_distribution<std::uint64_t>(0, highest)(entropy);
}

}  // namespace

std::uint64_t parse_saved_seed(std::string_view text) {
    // From here on, a spreadsheet saves only the six digits that it shows.
    constexpr std::uint64_t first_shortened = 100'000'000'000;
    constexpr std::uint64_t first_inexact = std::uint64_t{1} << 53;
    const std::uint64_t seed = parse_seed(text);
    const bool has_exponent = !text.starts_with("0x") && text.find_first_of("eE") != std::string_view::npos;
    if ((has_exponent && seed >= first_shortened) ||
        (text.find('.') != std::string_view::npos && seed >= first_inexact))
        throw InputError(
            "a float this large may have been rounded to another seed; give all its digits as a whole number");
    return seed;
}

std::uint64_t read_given_seed(const Settings& settings) {
    return has_random_seed(settings) ? stored_or_drawn_seed(settings) : settings.read("seed", parse_seed).value_or(0);
}

}  // namespace detail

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

std::uint64_t ringmarch::read_seed(const Settings& settings) {
    using namespace detail;
    Settings whole = settings;
    if (const Setting* points = settings.find("points"); points != nullptr && settings.find("seed") == nullptr)
        read_point_table(read_table_cells(*points), whole, ExperimentKind::times);
    return read_given_seed(whole);
}
