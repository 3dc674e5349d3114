#pragma once

/// The options of `run` and `observe`, listed once: as keys of a config, as flags, and as Python's keywords.

#include "ringmarch/settings.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

enum class Topic : std::uint8_t { model, experiment, observation, hardware, output, progress };

/// Only one of these may be given.
inline constexpr auto start_keys =
    std::to_array<std::string_view>({"density", "locusts", "two_segments", "layout", "start"});

struct Option {
    std::string_view key;
    /// What stands for its value in the help. It also says how the value is written: a SWEEP or a LIST has several
    /// numbers, and NAMES several words.
    std::string_view value;
    Topic topic;
    std::string_view help;
    std::string fallback{};  ///< The default, in words.
    std::string_view letter{};
    std::vector<std::string_view> choices{};  ///< In the order of their enumeration.
    std::uint64_t most = 0;                   ///< Of a count, from 1.
    bool is_of_one_call = false;              ///< Going on with a store does not bring it back.
    /// Why it has no meaning for `observe`, if so; and the value that takes a config's back. Without such a value, a
    /// config's is passed over.
    std::string_view not_observed{};
    std::string_view harmless{};

    [[nodiscard]] bool takes_several() const { return value == "SWEEP" || value == "LIST" || value == "NAMES"; }
    [[nodiscard]] std::string help_with_default() const;
};

/// In the order of the help.
std::vector<Option> run_options();

inline Option option_of(std::string_view key) {
    const std::vector<Option> options = run_options();
    return options.at(std::ranges::find(options, key, &Option::key) - options.begin());
}

/// The key that `written` is or stands for as a letter, whatever its case and with `-` or `_`.
/// Throws `InputError` that suggests one.
std::string_view known_key(std::string_view written, const std::string& place);

/// The same for a key that a program set, which must be spelled exactly.
void require_exact_key(std::string_view key, const std::string& place);

/// Null if the settings say nothing of the point.
const Setting* first_point_flag(const Settings& flags);

inline bool has_start(const Settings& settings) {
    return std::ranges::any_of(start_keys, [&](std::string_view key) { return settings.find(key) != nullptr; });
}

/// Whether it is set to the word "none".
inline bool is_none(const Settings& settings, std::string_view key) {
    return settings.find(key) != nullptr && settings.find(key)->is_none();
}

inline bool has_random_seed(const Settings& settings) { return settings.read("seed", as_word) == "random"; }

/// The index of the setting's text among `names`, whatever its case.
std::size_t index_among(const Setting& setting, std::span<const std::string_view> names);

/// These two check the value against the table, and give nothing for an option that is not set.
inline std::optional<std::uint64_t> read_count(const Settings& settings, std::string_view key) {
    return settings.find(key) != nullptr ? settings.count(key, 1, option_of(key).most) : std::nullopt;
}

template <class Enum>
std::optional<Enum> read_choice(const Settings& settings, std::string_view key) {
    const Setting* setting = settings.find(key);
    if (setting == nullptr) return std::nullopt;
    return static_cast<Enum>(index_among(*setting, option_of(key).choices));
}

}  // namespace ringmarch::detail
