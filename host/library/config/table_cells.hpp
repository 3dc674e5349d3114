#pragma once

/// A table of points as text, whichever program saved it: what its names mean, and its cells.

#include <filesystem>
#include <map>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

struct TableColumn {
    std::size_t position = 0;  ///< In the table as it was given, from 0.
    std::string name;
    std::string_view key;  ///< A config's, or the name that results give it. Empty for a label.
};

/// The key that a name stands for, long or short, in any case and with any marks between its words; or nothing.
std::string_view column_key(std::string_view name);

/// For any other name: the key that it misspells or is another word for, unless that is `taken`; or nothing.
std::string_view likely_column_key(std::string_view name, std::span<const TableColumn> taken = {});

/// Whether these are the names of a `summary.csv`.
bool are_of_results(std::span<const std::string> names);

/// Leaves out the figures of earlier results. `place` begins each message. Throws `InputError` for a misspelt or
/// repeated option, and if there is none.
std::vector<TableColumn> read_header(std::span<const std::string> names, const std::string& place);

struct RowCells {
    std::size_t number = 0;          ///< The line of a file, or else the row from 0.
    std::vector<std::string> cells;  ///< One for each column; empty where an option's value is missing.
};

struct TableCells {
    std::filesystem::path file;  ///< Empty if a program passed the table.
    bool commas_separate = true;
    bool is_of_results = false;
    std::vector<TableColumn> columns{};            ///< The options, and then the labels.
    std::vector<RowCells> rows{};                  ///< Of observations, one for all the readings of a point.
    std::set<std::string> steps{};                 ///< Of those readings.
    std::map<std::string, Message> ambiguities{};  ///< By their words, so that each is told of its first row alone.

    /// Null if there is no such column.
    [[nodiscard]] const TableColumn* column(std::string_view key) const;
    /// Empty then too.
    [[nodiscard]] std::string_view cell(const RowCells& row, std::string_view key) const;
    /// "design.csv:4".
    [[nodiscard]] std::string place_of(std::size_t row_number) const;
    void question(std::size_t row_number, const Message& words);
    /// Throws `InputError` that names the row, the column and the cell.
    [[noreturn]] void refuse(const RowCells& row, std::string_view key, const Message& reason) const;
};

/// Of the setting `points`. Throws `InputError` if it is no such table, has no row, or has too many.
TableCells read_table_cells(const Setting& points);

/// The same for the decoded text of `file`.
TableCells parse_table_cells(std::string_view text, const std::filesystem::path& file);

}  // namespace ringmarch::detail
