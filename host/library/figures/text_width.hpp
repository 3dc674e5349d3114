#pragma once

/// How much room words take, in the height of their font. It is an estimate for DejaVu Sans, which is wider than most.

#include <string>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

double text_width(std::string_view text);

/// In lines of at most that width, but for words that are longer.
std::vector<std::string> wrapped(std::string_view text, double width);

}  // namespace ringmarch::detail
