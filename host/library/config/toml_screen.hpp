#pragma once

#include <string>
#include <string_view>

namespace ringmarch::detail {

/// A config, line for line, as TOML that toml++ reads safely and rightly. Numbers that TOML lacks or would misread,
/// such as `10k` and `10.000`, are put in quotes for our own reader. Throws `InputError` with `name` and the line.
///
/// toml++ 3.3 overflows the stack on a key like `a.a.a...`, and reaches undefined behaviour on broken section headers,
/// a stray `}`, and some letters past ASCII. None of those gets through.
std::string screened_toml(std::string_view text, std::string_view name);

}  // namespace ringmarch::detail
