#pragma once

/// Lists of numbers and ranges as users write them. The readers throw `InputError` with the reason alone.

#include <cstdint>
#include <string_view>
#include <vector>

#include "ringmarch/sweep.hpp"

namespace ringmarch::detail {

/// What a list holds.
struct ListOf {
    bool are_whole = false;
    bool admits_infinity = false;
    std::string_view things = "points";  ///< What a refusal calls too many.
    std::uint64_t most = max_points;
};

std::vector<double> parse_list(std::string_view written, const ListOf& kind);

}  // namespace ringmarch::detail
