#pragma once

#include <string>
#include <string_view>

namespace ringmarch::detail {

/// UTF-8 with the spaces, signs and raised exponents of a typeset page as a keyboard gives them, and without its
/// invisible marks. A raised 6 becomes "^6".
std::string as_typed(std::string_view text);

/// Digits and their sign, as an exponent.
std::string as_raised(std::string_view number);

}  // namespace ringmarch::detail
