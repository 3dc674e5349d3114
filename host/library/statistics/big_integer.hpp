#pragma once

/// Exact arithmetic on sums. Only the last step to a double rounds, so every machine gets the same digits.

#include <boost/multiprecision/cpp_int.hpp>

#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

BigInteger big_of(const WideSum& sum);
/// For a number that fits.
WideSum wide_of(const BigInteger& number);

/// The nearest double. `bottom` must be positive.
double ratio_of(const BigInteger& top, const BigInteger& bottom);

}  // namespace ringmarch::detail
