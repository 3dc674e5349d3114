#pragma once

#include <map>
#include <optional>
#include <string>

#include "config/table_row.hpp"

namespace ringmarch::detail {

/// The start that each row of a table gives. In results, the column `start` names its kind, and otherwise a file.
class TableStarts {
  public:
    /// Other files are found beside the table's own, if it has one.
    explicit TableStarts(const std::filesystem::path& file) : file_(file) {}

    /// Nothing if the row leaves it to the options, whose start is `fallback`.
    std::optional<Start> of(const RowValues& row, const Start& fallback);

  private:
    Start from_column(const RowValues& row, std::string_view key);
    Start layout_of_results(const RowValues& row, const Start& fallback);

    std::filesystem::path file_;
    std::map<std::string, Start, std::less<>> by_file_;
    std::optional<std::map<std::size_t, Start>> stored_;  ///< By the number of the point.
};

}  // namespace ringmarch::detail
