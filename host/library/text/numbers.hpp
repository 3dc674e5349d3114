#pragma once

/// Numbers as users write them. The readers throw `InputError` with the reason alone.

#include <cstdint>
#include <string_view>

namespace ringmarch::detail {

double parse_real(std::string_view text);

/// A whole number from `least` to `most`. Also reads `0x` and hexadecimal digits.
std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);

/// Advice if `text` looks like a number with a comma in it; otherwise empty.
std::string_view comma_advice(std::string_view text);

}  // namespace ringmarch::detail
