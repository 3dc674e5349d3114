#include "config/table_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "config/table_header.hpp"
#include "ringmarch/sweep.hpp"
#include "system/paths.hpp"
#include "text/delimited.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

using LineCells = std::span<const std::string>;

/// As R, pandas, spreadsheets and databases write it. `none` means more for these two keys.
bool is_missing(std::string_view cell, std::string_view key) {
    constexpr auto words =
        std::to_array<std::string_view>({"", "-", "na", "n/a", "#n/a", "<na>", "nan", "null", "\\n", "missing"});
    const std::string word = cell.size() < 10 ? as_word(cell) : "long";
    return std::ranges::count(words, word) > 0 || (word == "none" && key != "trials" && key != "precision");
}

bool is_blank(LineCells cells) {
    return std::ranges::all_of(cells, [](const std::string& cell) { return is_missing(cell, ""); });
}

/// Takes rows into a table.
class Gatherer {
  public:
    explicit Gatherer(TableCells& table) : table_(table), step_(table.column("t")) {}

    [[nodiscard]] TableRow row_of(std::size_t number, LineCells cells) const {
        TableRow row{number, {}};
        for (const auto& [position, written, key] : table_.header.columns) {
            const bool has_value = position < cells.size() && !is_missing(cells[position], key);
            row.cells.emplace_back(has_value ? trim(cells[position]) : "");
        }
        return row;
    }

    void add(TableRow row) {
        if (step_ != nullptr) {
            table_.steps.insert(std::exchange(row.cells[step_ - table_.header.columns.data()], {}));
            if (!observed_.insert(row.cells).second) return;
        }
        if (table_.rows.size() == max_points) {
            throw InputError(fmt::format("{}: the table has more rows than the limit of {}; split it",
                                         table_.place_of(row), with_commas(max_points)));
        }
        table_.rows.push_back(std::move(row));
    }

  private:
    TableCells& table_;
    const TableColumn* step_;
    std::set<std::vector<std::string>> observed_;
};

/// A remark that may hold for many lines is made once.
class LineDoubt {
  public:
    explicit LineDoubt(std::string_view words) : words_(words) {}

    void add(std::size_t line) {
        if (lines_++ == 0) first_ = line;
    }
    void tell(TableCells& table) const {
        if (lines_ == 0) return;
        const std::string more = fmt::format("; likewise {} more line{}", lines_ - 1, lines_ == 2 ? "" : "s");
        table.header.doubts.emplace_back(
            fmt::format("{}: {}{}", table.place_of({first_, {}}), words_, lines_ > 1 ? more : ""));
    }

  private:
    std::string_view words_;
    std::size_t first_ = 0;
    std::size_t lines_ = 0;
};

void gather_lines(TableCells& table, DelimitedRows& lines, const std::vector<std::string>& names) {
    Gatherer gatherer(table);
    LineDoubt without_values("has no value in a known column, and is passed over");
    LineDoubt cut_short("has fewer cells than the header, and the rest count as empty");
    LineDoubt unnamed("has a value in a column with no name, which is passed over");
    std::optional<bool> has_row_names;
    while (lines.next()) {
        const std::string place = table.place_of({lines.line(), {}});
        if (lines.has_open_quote()) throw InputError(place + ": a quote is never closed");
        LineCells cells = lines.cells();
        const bool is_comment = cells.front().starts_with('#') && !is_blank(cells.first(1)) &&
                                !lines.begins_with_quote() &&
                                (table.header.columns.front().position == 0 || cells.size() != names.size());
        if (is_comment || is_blank(cells) || std::ranges::equal(cells, names)) continue;
        // R's `write.table` gives the row names no place in the header.
        if (!has_row_names)
            has_row_names = lines.begins_with_quote() && cells.size() == names.size() + 1 && !cells.back().empty();
        if (*has_row_names) cells = cells.subspan(1);
        if (cells.size() > names.size() && !is_blank(cells.subspan(names.size()))) {
            throw InputError(
                fmt::format("{}: has {} cells, and the header {}{}", place, cells.size(), names.size(),
                            table.commas_separate ? "; decimal commas need semicolons between cells" : ""));
        }
        for (std::size_t at = table.header.columns.front().position; at < std::min(cells.size(), names.size()); ++at) {
            if (!names[at].empty() || cells[at].empty()) continue;
            unnamed.add(lines.line());
            break;
        }
        TableRow row = gatherer.row_of(lines.line(), cells);
        if (std::ranges::all_of(row.cells, &std::string::empty)) {
            without_values.add(row.number);
            continue;
        }
        if (cells.size() <= table.header.columns.back().position) cut_short.add(row.number);
        gatherer.add(std::move(row));
    }
    for (const LineDoubt& doubt : {without_values, cut_short, unnamed}) doubt.tell(table);
}

}  // namespace

const TableColumn* TableCells::column(std::string_view key) const {
    const auto found = std::ranges::find(header.columns, key, &TableColumn::key);
    return found != header.columns.end() ? &*found : nullptr;
}

std::string_view TableCells::cell(const TableRow& row, std::string_view key) const {
    const TableColumn* found = column(key);
    return found != nullptr ? row.cells[found - header.columns.data()] : std::string_view();
}

std::string TableCells::place_of(const TableRow& row) const {
    return file.empty() ? fmt::format("points, row {} (from 0)", row.number)
                        : fmt::format("{}:{}", file.string(), row.number);
}

void TableCells::refuse(const TableRow& row, std::string_view key, const Message& reason) const {
    const TableColumn& own = *column(key);
    const std::string name =
        file.empty() ? excerpt(own.written) : fmt::format("{} ({})", own.position + 1, excerpt(own.written));
    throw InputError(fmt::format("{}: column {}, {}: ", place_of(row), name, excerpt(cell(row, key))) + reason);
}

TableCells parse_table_cells(std::string_view text, const std::filesystem::path& file) {
    HeaderLine found = find_header(text);
    if (!found.rows.next()) throw InputError(file.string() + ": is empty");
    TableCells table{file, found.separator == ','};
    const std::vector<std::string> names = found.rows.cells();
    table.header = read_header(names, table.place_of({found.rows.line(), {}}));
    if (found.rival) {
        table.header.doubts.emplace_back(table.place_of({*found.rival, {}}) +
                                         ": stands above the header, and is passed over as a title");
    }
    gather_lines(table, found.rows, names);
    if (table.rows.empty()) throw InputError(file.string() + ": has no row under its header");
    return table;
}

TableCells read_table_cells(const Setting& points) {
    if (!points.table) {
        constexpr std::size_t most_mebibytes = 512;
        const std::filesystem::path file = points.read([](const std::string& text) { return meant_path(text); });
        return parse_table_cells(read_text_file(file, most_mebibytes), file);
    }
    const TextTable& given = *points.table;
    if (given.size() < 2) throw ParameterError({"points"}, "needs at least one row");
    TableCells table{.file = {}, .header = read_header(given.front(), "points")};
    Gatherer gatherer(table);
    for (std::size_t row = 1; row < given.size(); ++row) gatherer.add(gatherer.row_of(row - 1, given[row]));
    return table;
}

}  // namespace ringmarch::detail
