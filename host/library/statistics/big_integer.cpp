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

double ratio_of(const BigInteger& top, const BigInteger& bottom) {
    if (top == 0) return 0;
    const BigInteger size = abs(top);
    const int shift = 62 + static_cast<int>(msb(bottom)) - static_cast<int>(msb(size));
    BigInteger quotient;
    BigInteger remainder;
    divide_qr(shift > 0 ? size << shift : size, shift < 0 ? bottom << -shift : bottom, quotient, remainder);
    // The lowest bit tells the rounding that more follows.
    const std::uint64_t bits = static_cast<std::uint64_t>(quotient) | (remainder != 0 ? 1 : 0);
    return top.sign() * std::ldexp(static_cast<double>(bits), -shift);
}

}  // namespace ringmarch::detail
