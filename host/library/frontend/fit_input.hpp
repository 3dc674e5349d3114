#pragma once

/// As much of some results as fits and plots need, as text for a pickle.

#include <string>
#include <string_view>

#include "ringmarch/results.hpp"

namespace ringmarch::detail {

std::string fit_input_of(const Results& results);
Results results_from_fit_input(std::string_view text);

}  // namespace ringmarch::detail
