#pragma once

/// Numbers, lists and ranges as users write them. All throw `InputError` with the reason alone.

#include <cstdint>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

inline constexpr std::size_t max_points = 100'000;

double parse_real(std::string_view text);

/// A whole number from `least` to `most`. Also reads `0x` and hexadecimal digits.
std::uint64_t parse_count(std::string_view text, std::uint64_t least, std::uint64_t most);

/// A list of numbers, ranges (`0:1:0.25`, `1:30`) and log ranges (`1e-4:1:log41`), in order and without repeats.
std::vector<double> parse_real_sweep(std::string_view text);

/// The same for whole numbers. The points of a log range are rounded.
std::vector<int> parse_whole_sweep(std::string_view text);

}  // namespace ringmarch::detail
