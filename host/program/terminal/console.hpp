#pragma once

#include <string_view>

namespace ringmarch::detail {

/// Fills any standard stream that was closed, or the first file that is opened would receive its text.
void reserve_standard_streams();

/// Results, to standard output. Throws if they cannot be written.
void print(std::string_view text);
void flush_output();

/// A line for the user, to standard error.
void tell(std::string_view line);

}  // namespace ringmarch::detail
