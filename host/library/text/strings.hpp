#pragma once

/// Text, and numbers in words. Nothing here asks the locale.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "system/basics.hpp"

namespace ringmarch::detail {

constexpr bool is_digit(char symbol) { return symbol >= '0' && symbol <= '9'; }
constexpr bool is_letter(char symbol) { return (symbol | ' ') >= 'a' && (symbol | ' ') <= 'z'; }

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);
/// Trimmed and in lower case, for comparing with a keyword.
inline std::string as_word(std::string_view text) { return lower_case(trim(text)); }
std::vector<std::string_view> split(std::string_view text, char separator);
/// What stands between runs of white space.
std::vector<std::string_view> words_of(std::string_view text);

/// For echoing input in a message: shortened, and without control characters.
std::string excerpt(std::string_view text);

/// With U+FFFD for each character that XML forbids or a terminal would obey. Tabs and line feeds stay.
std::string without_controls(std::string_view text);

/// Two neighbours swapped count as one edit.
std::size_t edit_distance(std::string_view from, std::string_view to);

/// The candidate that the fewest edits turn `word` into.
inline std::string_view nearest(std::string_view word, const std::vector<std::string_view>& candidates) {
    return std::ranges::min(candidates, {}, [&](std::string_view candidate) { return edit_distance(word, candidate); });
}

/// "1,000,000".
std::string with_commas(std::uint64_t count);

/// "12.3 M", for rates.
std::string with_prefix(double value);

/// A parameter's value for people. The twelve digits of a log range's points are cut to so many.
std::string value_in_words(double value, int digits = 6);
/// "95%", for a confidence.
std::string level_in_words(double confidence);

std::string percent(double part, double whole);

}  // namespace ringmarch::detail
