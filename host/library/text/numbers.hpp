#pragma once

/// Numbers as users write them. The readers throw `InputError` with the reason alone.

#include "ringmarch/sweep.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

double parse_real(std::string_view text);

/// As people, Python, R and Julia write it.
bool is_infinity(std::string_view text);

/// Above 0 and below 1.
double parse_share(std::string_view text);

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
