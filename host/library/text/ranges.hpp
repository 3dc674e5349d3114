#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

enum class NumberKind : std::uint8_t { real, whole };

/// The values of one number or range, in ASCII. Throws `InputError` with the reason alone.
std::vector<double> parse_range(std::string_view text, NumberKind kind);

/// Throws `InputError` for more values than a sweep may have.
void require_few_values(std::uint64_t count);

}  // namespace ringmarch::detail
