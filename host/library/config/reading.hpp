#pragma once

/// The parts of `read_experiment`: the readers of its files, and what serves a sweep, a table and a store alike.

#include "formats/fields.hpp"
#include "ringmarch/config.hpp"
#include "schema/options.hpp"
#include "store/store.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {

// A table of points as text, whichever program saved it: what its names mean, and its cells.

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
inline bool are_of_results(std::span<const std::string> names) {
    return std::ranges::count(names, "mean") > 0 && std::ranges::count(names, "ci_low") > 0;
}

/// Leaves out the figures of earlier results. `place` begins each message. Throws `InputError` for a misspelt or
/// repeated option, and if there is none.
std::vector<TableColumn> read_header(std::span<const std::string> names, const std::string& place);

struct RowCells {
    std::size_t number = 0;          ///< The line of a file, or else the row from 0.
    std::vector<std::string> cells;  ///< One for each column; empty where an option's value is missing.
};

struct TableCells {
    fs::path file;  ///< Empty if a program passed the table.
    bool commas_separate = true;
    bool is_of_results = false;
    std::vector<TableColumn> columns{};            ///< The options, and then the labels.
    std::vector<RowCells> rows{};                  ///< Of observations, one for all the readings of a point.
    std::set<std::string> steps{};                 ///< Of those readings.
    std::map<std::string, Message> ambiguities{};  ///< By their words, so that each is told of its first row alone.

    /// Null if there is no such column.
    [[nodiscard]] const TableColumn* column(std::string_view key) const {
        const auto found = std::ranges::find(columns, key, &TableColumn::key);
        return found != columns.end() ? &*found : nullptr;
    }

    /// Empty then too.
    [[nodiscard]] std::string_view cell(const RowCells& row, std::string_view key) const {
        const TableColumn* found = column(key);
        return found != nullptr ? row.cells[found - columns.data()] : std::string_view();
    }

    /// "design.csv:4".
    [[nodiscard]] std::string place_of(std::size_t row_number) const;

    void question(std::size_t row_number, const Message& words) {
        ambiguities.try_emplace(words.text(), place_of(row_number) + ": " + words);
    }

    /// Throws `InputError` that names the row, the column and the cell.
    [[noreturn]] void refuse(const RowCells& row, std::string_view key, const Message& reason) const;
};

/// Of the setting `points`. Throws `InputError` if it is no such table, has no row, or has too many.
TableCells read_table_cells(const Setting& points);

/// The same for the decoded text of `file`.
TableCells parse_table_cells(std::string_view text, const fs::path& file);

/// `path` names the file in messages, and a file of `start` or `points` is found beside it.
Settings parse_config(std::string_view text, const fs::path& path);

inline constexpr const char* several_arenas_advice =
    "For one arena, join all its tracks with /; for several, make a run for each, into one store if you like";

/// A layout in any form that people save or type, as the text that `Arena::parse` reads.
/// `name` stands for the file in messages; it is empty for text from elsewhere.
std::string parse_start_file(std::string_view text, std::string_view name);

std::string read_start_file(const fs::path& path);

/// These two change what the settings name, and leave the rest.
Sweep read_sweep(const Settings& settings, Sweep sweep = {});
PointDemand read_demand(const Settings& settings, PointDemand demand = {});
Shard read_shard(const Settings& settings);

/// Like `read_seed`, but it does not look into a table of points.
std::uint64_t read_given_seed(const Settings& settings);
/// A seed in a file, where a spreadsheet or a float may have rounded it.
std::uint64_t parse_saved_seed(std::string_view text);

/// An experiment with only its points, demands and rows. The `options` give what a row leaves empty, and gain what the
/// table records of a whole run, such as its seed. Throws `InputError` that names the first bad cell.
Experiment read_point_table(TableCells table, Settings& options, ExperimentKind kind);

/// `read_experiment` or `read_observation`. If there is a `stored` one, it gives the points, demands and rows.
Experiment read_either_experiment(const Settings& given, ExperimentKind kind,
                                  const std::optional<Experiment>& stored = {});

}  // namespace ringmarch::detail
