#pragma once

#include <optional>
#include <string_view>

#include "text/delimited.hpp"

namespace ringmarch::detail {

struct HeaderLine {
    char separator = ',';
    DelimitedRows rows;                  ///< The next is the header.
    std::optional<std::size_t> rival{};  ///< A line above it that also has a known name.
};

/// Finds the header of a table of points under any titles, and the mark between its cells: they are the line and the
/// mark that give the most known names. If no line has one, it is the first line that is not empty.
HeaderLine find_header(std::string_view text);

}  // namespace ringmarch::detail
