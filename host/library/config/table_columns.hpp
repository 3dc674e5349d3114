#pragma once

/// What the names in the header of a table of points mean.

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/message.hpp"

namespace ringmarch::detail {

struct TableColumn {
    std::size_t position = 0;  ///< In the table as it was given, from 0.
    std::string written;
    std::string_view key;  ///< A config's, or the name that results give it.
};

struct TableHeader {
    std::vector<TableColumn> columns;  ///< Those that are read.
    bool is_of_results = false;        ///< As a `summary.csv` is.
    std::vector<Message> doubts{};
};

/// The key that a name stands for, long or short, in any case and with any marks between its words.
std::optional<std::string_view> column_key(std::string_view name);

/// For any other name: the key that it was likely meant to be.
std::optional<std::string_view> likely_column_key(std::string_view name);

/// `place` begins each message. Throws `InputError` for a misspelt or repeated name, and if no column is of use.
TableHeader read_header(std::span<const std::string> names, const std::string& place);

}  // namespace ringmarch::detail
