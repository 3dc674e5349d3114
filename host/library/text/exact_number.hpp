#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <string_view>

namespace ringmarch::detail {

using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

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
