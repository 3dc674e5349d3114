#include "statistics/student.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace ringmarch::detail {

/// Rounded, so that the last bits of a machine's maths library do not reach the results.
double student_factor(std::uint64_t samples, double confidence) {
    constexpr double grain = 0x1p36;
    const boost::math::students_t law(static_cast<double>(samples - 1));
    return std::round(quantile(complement(law, (1 - confidence) / 2)) * grain) / grain;
}

}  // namespace ringmarch::detail
