#pragma once

#include "ringmarch/tally.hpp"
#include "text/exact_number.hpp"

namespace ringmarch::detail {

BigInteger big_of(const WideSum& sum);
/// For a number that fits.
WideSum wide_of(const BigInteger& number);

}  // namespace ringmarch::detail
