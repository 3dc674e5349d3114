#include "statistics/big_integer.hpp"

#include <cmath>

namespace ringmarch::detail {

BigInteger big_of(const WideSum& sum) {
    return BigInteger(static_cast<__int128_t>(sum.high)) * (BigInteger(1) << 128) + BigInteger(sum.low);
}

WideSum wide_of(const BigInteger& number) {
    const BigInteger size = abs(number);
    const WideSum sum{static_cast<__uint128_t>(size & BigInteger(~__uint128_t{0})),
                      static_cast<__uint128_t>(size >> 128)};
    return number < 0 ? -sum : sum;
}

}  // namespace ringmarch::detail
