#pragma once

#include <cmath>

namespace ringmarch::detail {

/// To 36 bits, so that the last bits of a machine's maths library do not reach the results.
inline double portable(double value) {
    constexpr int bits = 36;
    int exponent = 0;
    const double fraction = std::frexp(value, &exponent);
    return std::ldexp(std::round(std::ldexp(fraction, bits)), exponent - bits);
}

}  // namespace ringmarch::detail
