#pragma once

#include "ringmarch/fit.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

/// Each curve with its turns and values, and then the ratios and crossings.
void write_fit_table(const Fit& fitted, const Sink& write);

}  // namespace ringmarch::detail
