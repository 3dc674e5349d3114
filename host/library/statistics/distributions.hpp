#pragma once

#include "ringmarch/summary.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// To 36 bits, so that the last bits of a machine's maths library do not reach the results.
inline double portable(double value) {
    constexpr int bits = 36;
    int exponent = 0;
    const double fraction = std::frexp(value, &exponent);
    return std::ldexp(std::round(std::ldexp(fraction, bits)), exponent - bits);
}

/// `interval_of_share`, for arguments that are known to be good.
Interval clopper_pearson(std::uint64_t count, std::uint64_t trials, double confidence);

/// Places among the sorted trials, from 1. They are 0 and `trials` + 1 where no trial is far enough out.
struct Ranks {
    std::uint64_t low;
    std::uint64_t high;
};

/// The two trials that have the quantile of `share` between them, with at least this confidence.
Ranks ranks_around(double share, std::uint64_t trials, double confidence);

/// The half-width of Student's interval, in standard errors. Needs two samples.
double student_factor(std::uint64_t samples, double confidence);

/// The chance of a chi-square as large as this, with so many degrees of freedom.
double chi_square_tail(double chi_square, double dof);

}  // namespace ringmarch::detail
