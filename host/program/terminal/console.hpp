#pragma once

#include <string_view>

namespace ringmarch::detail {

/// Results, to standard output. Throws if they cannot be written.
void print(std::string_view text);
void flush_output();

/// A line for the user, to standard error.
void tell(std::string_view line);

}  // namespace ringmarch::detail
