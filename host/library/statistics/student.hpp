#pragma once

#include <cstdint>

namespace ringmarch::detail {

/// The half-width of Student's interval, in standard errors. Needs two samples.
double student_factor(std::uint64_t samples, double confidence);

/// The chance of a chi-square as large as this, with so many degrees of freedom.
double chi_square_tail(double chi_square, double dof);

}  // namespace ringmarch::detail
