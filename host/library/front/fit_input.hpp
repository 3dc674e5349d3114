#pragma once

/// As much of some results as a fit needs, as text. A pickle holds it, so every later release must read it.

#include <string>
#include <string_view>

#include "ringmarch/results.hpp"

namespace ringmarch::detail {

std::string fit_input_of(const Results& results);
Results results_from_fit_input(std::string_view text);

}  // namespace ringmarch::detail
