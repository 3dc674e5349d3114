#pragma once

/// The library's warnings and errors, told in the command line's words.

#include <exception>
#include <vector>

#include "ringmarch/results.hpp"

namespace ringmarch::detail {

void tell_warning(const Message& message);
void tell_warnings(const std::vector<Warning>& warnings);

/// Tells the user what went wrong, and returns the exit status for it.
int explain_failure(const std::exception& error);

}  // namespace ringmarch::detail
