#pragma once

#include <boost/multiprecision/cpp_int.hpp>
#include <cstdint>
#include <string_view>

namespace ringmarch::detail {

using BigInteger =
    boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>, boost::multiprecision::et_off>;

/// A number exactly as it was written: `digits` times ten to the `exponent`.
struct Decimal {
    BigInteger digits;
    int exponent = 0;

    /// Reads forms such as `0.02`, `.5`, `1e6`, `1_000_000` and `10%`. Throws `InputError` on others.
    static Decimal parse(std::string_view text);

    /// The digits that give the same number with a smaller exponent.
    [[nodiscard]] BigInteger digits_at(int smaller_exponent) const;
    /// The nearest double. Throws `InputError` if it is too large or too small for one.
    [[nodiscard]] double to_double() const;
};

}  // namespace ringmarch::detail
