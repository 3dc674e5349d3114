#pragma once

#include <cstdint>

namespace ringmarch::detail {

/// The half-width of Student's interval, in standard errors. Needs two samples.
double student_factor(std::uint64_t samples, double confidence);

}  // namespace ringmarch::detail
