#pragma once

/// Text, and numbers in words. Nothing here asks the locale.
/// Numbers as users write them. The readers throw `InputError` with the reason alone.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ringmarch/error.hpp"
#include "ringmarch/sweep.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

constexpr bool is_digit(char symbol) { return symbol >= '0' && symbol <= '9'; }
constexpr bool is_letter(char symbol) { return (symbol | ' ') >= 'a' && (symbol | ' ') <= 'z'; }

template <class... Values>
InputError bad_input(fmt::format_string<Values...> words, Values&&... values) {
    return InputError(fmt::format(words, std::forward<Values>(values)...));
}

std::string_view trim(std::string_view text);

inline std::string lower_case(std::string_view text) {
    std::string lowered(text);
    for (char& symbol : lowered) symbol = is_letter(symbol) ? static_cast<char>(symbol | ' ') : symbol;
    return lowered;
}

/// Trimmed and in lower case, for comparing with a keyword.
inline std::string as_word(std::string_view text) { return lower_case(trim(text)); }

inline std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (std::size_t begin = 0; begin <= text.size(); begin += parts.back().size() + 1) {
        parts.push_back(text.substr(begin, text.find(separator, begin) - begin));
    }
    return parts;
}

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

double parse_real(std::string_view text);

/// As people, Python, R and Julia write it.
inline bool is_infinity(std::string_view text) {
    const std::string word = as_word(text);
    return word == "inf" || word == "+inf" || word == "infinity" || word == "\u221E";
}

/// Above 0 and below 1.
inline double parse_share(std::string_view text) {
    constexpr std::string_view plus_or_minus = "\u00B1";
    const double value = parse_real(text.substr(text.starts_with(plus_or_minus) ? plus_or_minus.size() : 0));
    if (value <= 0 || value >= 1) throw InputError("must be above 0 and below 1; for a percentage, add %");
    return value;
}

/// A whole number from `least` to `most`. Also reads groups of thousands, and `0x` with hexadecimal digits.
std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);

/// The digits of a number like `12,500`, whose thousands are set apart by one of `marks`; nothing for other text.
std::optional<std::string> ungrouped(std::string_view text, std::string_view marks);

/// For where a whole number is due: `10.000` is ten in some countries and ten thousand in others.
void refuse_dotted_thousands(std::string_view text);

/// Advice if `text` looks like a number with a comma in it; otherwise empty.
std::string_view comma_advice(std::string_view text);

/// What a list holds.
struct ListOf {
    bool are_whole = false;
    bool admits_infinity = false;
    std::string_view things = "points";  ///< What a refusal calls too many.
    std::uint64_t most = max_points;
};

std::vector<double> parse_list(std::string_view written, const ListOf& kind);

}  // namespace ringmarch::detail
