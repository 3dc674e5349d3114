#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <string_view>

namespace ringmarch::detail {

/// For exact arithmetic. Only the last step to a double rounds, so every machine gets the same digits.
using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

/// The nearest double. `bottom` must be positive. Boost's rationals give the same, after a costly reduction.
double ratio_of(const BigInteger& top, const BigInteger& bottom);

/// A number exactly as it was written, before any rounding.
struct ExactNumber {
    BigInteger numerator;
    BigInteger denominator = 1;  ///< Above 0.

    /// Reads ASCII forms such as `0.02`, `.5`, `1e6`, `1_000`, `10k`, `1/50` and `10%`.
    /// Throws `InputError` on others.
    static ExactNumber parse(std::string_view text);

    /// The nearest double. Throws `InputError` if it is too large or too small for one.
    [[nodiscard]] double to_double() const;
};

}  // namespace ringmarch::detail
