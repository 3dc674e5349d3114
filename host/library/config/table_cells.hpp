#pragma once

/// A table of points as text: the cells that count, whichever program saved them.

#include <filesystem>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "config/table_columns.hpp"
#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

struct TableRow {
    std::size_t number = 0;          ///< The line of a file, or else the row from 0.
    std::vector<std::string> cells;  ///< One for each column that is read; empty for a missing value.
};

struct TableCells {
    std::filesystem::path file;  ///< Empty if a program passed the table.
    bool commas_separate = true;
    TableHeader header{};
    std::vector<TableRow> rows{};   ///< Of observations, one for all the readings of a point.
    std::set<std::string> steps{};  ///< Of those readings.

    /// Null if there is no such column.
    [[nodiscard]] const TableColumn* column(std::string_view key) const;
    /// Empty for a missing value too.
    [[nodiscard]] std::string_view cell(const TableRow& row, std::string_view key) const;
    /// "design.csv:4".
    [[nodiscard]] std::string place_of(const TableRow& row) const;
    /// Throws `InputError` that names the row, the column and the cell.
    [[noreturn]] void refuse(const TableRow& row, std::string_view key, const Message& reason) const;
};

/// Of the setting `points`. Throws `InputError` if it is no such table, has no row, or has too many.
TableCells read_table_cells(const Setting& points);

/// The same for the decoded text of `file`.
TableCells parse_table_cells(std::string_view text, const std::filesystem::path& file);

}  // namespace ringmarch::detail
