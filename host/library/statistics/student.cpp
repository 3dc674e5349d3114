#include "statistics/student.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>

namespace ringmarch::detail {

/// Rounded, so that the last bits of a machine's maths library do not reach the results.
double student_factor(std::uint64_t samples, double confidence) {
    constexpr double grain = 0x1p36;
    const boost::math::students_t law(static_cast<double>(samples - 1));
    return std::round(quantile(complement(law, (1 - confidence) / 2)) * grain) / grain;
}

double chi_square_tail(double chi_square, double dof) {
    return std::isfinite(chi_square) ? boost::math::gamma_q(dof / 2, chi_square / 2) : 0;
}

}  // namespace ringmarch::detail
