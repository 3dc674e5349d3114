#include "config/reading.hpp"

namespace ringmarch::detail {
namespace {

using LineCells = std::span<const std::string_view>;

/// As R, pandas and databases write it. `none` means more for these two keys.
bool is_missing(std::string_view cell, std::string_view key = "") {
    constexpr auto words =
        std::to_array<std::string_view>({"", "-", "na", "n/a", "<na>", "nan", "null", "\\n", "missing"});
    const std::string word = cell.size() < 10 ? as_word(cell) : "long";
    return std::ranges::count(words, word) > 0 || (word == "none" && key != "trials" && key != "precision");
}

bool is_blank(LineCells cells) { return std::ranges::all_of(cells, &std::string_view::empty); }
/// Or a layout.
bool is_numeric(std::string_view cell) {
    return cell.find_first_of("0123456789<>") < cell.find_first_not_of(".0123456789<>");
}

/// A line that may be the header, split in one way.
struct Header {
    std::string_view from;  ///< The text from there on.
    std::size_t line = 0;
    char separator = ',';
    std::vector<std::string> names{};
    int rank = 0;  ///< One more than its options; or 1 if all are misspelt.

    Header(std::string_view text, std::size_t number, char mark) : from(text), line(number), separator(mark) {
        DelimitedRows rows(from, separator);
        rows.next();
        names.assign(rows.cells().begin(), rows.cells().end());
        if (separator == ' ' && std::ranges::any_of(names, is_numeric)) return;  // As in "# seed 5".
        constexpr std::size_t telling_names = 200;
        for (const std::string& name : std::span(names).first(std::min(names.size(), telling_names))) {
            if (!column_key(name).empty()) rank = std::max(rank, 1) + 1;
            if (rank == 0 && !likely_column_key(excerpt(name)).empty()) rank = 1;
        }
    }

    /// A row may have an option's name in it too. A title that is as wide as the header has empty cells.
    [[nodiscard]] bool has_as_row(const Header& later) const {
        const Header row(later.from, later.line, names.size() > 1 ? separator : later.separator);
        return rank > 0 && !names.back().empty() && row.names.size() == names.size() && row.rank <= rank;
    }

    /// Whether the first line of `text` fits under it, and has a value.
    [[nodiscard]] bool heads(std::string_view text) const {
        DelimitedRows rows(text, separator);
        const auto is_value = [](std::string_view cell) {
            return is_numeric(cell) || (!cell.empty() && is_missing(cell));
        };
        return rows.next() && rows.cells().size() - names.size() <= 1 && std::ranges::any_of(rows.cells(), is_value);
    }
};

/// The last line that names an option before the first row; those above it are titles.
Header find_header(std::string_view text) {
    constexpr int most_titles = 100;
    std::optional<Header> best;
    const std::string_view whole = text;
    bool may_be_comment = true;
    for (std::size_t line = 1, titles = 0; !text.empty() && titles < most_titles; ++line) {
        const std::string_view from = text;
        const std::string_view own = text.substr(0, text.find('\n'));
        text.remove_prefix(std::min(own.size() + 1, text.size()));
        // NumPy's `savetxt` writes its header as a comment.
        const bool is_comment = own.starts_with("# ");
        if (own.find_first_not_of(" \t,;\"") == std::string_view::npos || (is_comment && !may_be_comment)) continue;
        if (!is_comment && best && best->heads(from)) break;
        ++titles;
        // A lone column comes out as one of semicolons, and so may have decimal commas.
        Header split(from.substr(is_comment ? 2 : 0), line, ';');
        for (const char separator : {'\t', ',', ' '}) {
            // Any label may have spaces in it.
            if (separator == ' ' && split.rank > 1) break;
            if (Header other(split.from, line, separator); other.rank > split.rank) split = std::move(other);
        }
        // Words with a shorter line under them are more likely a title.
        if (best && best->separator == ' ' && words_of(own).size() < best->names.size()) best->rank = 0;
        if (split.rank == 0) continue;
        if (best && !may_be_comment && best->has_as_row(split)) break;
        best = std::move(split);
        may_be_comment = is_comment;
    }
    return best ? *best : Header(whole, 1, ',');
}

/// Takes rows into a table.
class Gatherer {
  public:
    Gatherer(TableCells& table, std::vector<std::string> names, const std::string& place) : table_(table) {
        table.is_of_results = are_of_results(names);
        for (std::string& name : names) name = as_label(name);
        table.columns = read_header(names, place);
    }

    void add(std::size_t number, LineCells cells) {
        RowCells row{number, {}};
        for (const auto& [position, name, key] : table_.columns) {
            const std::string_view cell = position < cells.size() ? cells[position] : "";
            if (name.empty() && position > 0 && is_numeric(cell)) {
                throw bad_input("{}: column {} has a number and no name; decimal commas need semicolons between cells",
                                table_.place_of(number), position + 1);
            }
            if (key == "t") table_.steps.emplace(cell);
            row.cells.emplace_back(key.empty() ? as_label(cell)
                                               : (is_missing(cell, key) || key == "t" ? "" : trim(cell)));
        }
        if (!table_.steps.empty() && !observed_.insert(row.cells).second) return;
        if (table_.rows.size() == max_points) {
            throw bad_input("{}: the table has more rows than the limit of {}; split it", table_.place_of(number),
                            with_commas(max_points));
        }
        table_.rows.push_back(std::move(row));
    }

    /// A column without a name is a label, unless it is empty or numbers the rows.
    void name_the_nameless() {
        for (std::size_t at = 0; at < table_.columns.size(); ++at) {
            TableColumn& column = table_.columns[at];
            if (!column.name.empty() && column.name != "Unnamed: 0") continue;
            const bool has_words = std::ranges::any_of(
                table_.rows, [&](const RowCells& row) { return !std::ranges::all_of(row.cells[at], is_digit); });
            column.name = has_words ? fmt::format("column_{}", column.position + 1) : "";
        }
    }

  private:
    [[nodiscard]] std::string as_label(std::string_view cell) const {
        return std::string(table_.is_of_results ? unguarded(cell) : cell);
    }

    TableCells& table_;
    std::set<std::vector<std::string>> observed_;
};

/// R's `write.table` and a printed DataFrame give them no place in the header.
bool has_row_names(const Header& header, DelimitedRows rows) {
    while (rows.next() && is_blank(rows.cells())) continue;
    if (rows.cells().size() != header.names.size() + 1 || trim(rows.text()).ends_with(header.separator)) return false;
    if (header.separator == ' ' && header.from.starts_with(' ')) return true;
    return rows.text().starts_with('"') && (header.separator != ',' || rows.cells().front() == "1");
}

/// `#DIV/0!` and the label `#1` begin rows, while `#0.1` is a row that was struck out.
bool is_comment(const DelimitedRows& row, const Header& header) {
    const std::string_view text = trim(row.text());
    // A quote in a comment must not take the next rows with it.
    if (!text.starts_with('#') || row.cells().front().empty() || text.find('\n') != std::string_view::npos)
        return false;
    return text.size() == 1 || text[1] == ' ' || row.cells().size() != header.names.size() ||
           (is_numeric(text.substr(1)) && !column_key(header.names.front()).empty());
}

}  // namespace

std::string TableCells::place_of(std::size_t row_number) const {
    return file.empty() ? fmt::format("points, row {} (from 0)", row_number)
                        : fmt::format("{}:{}", file.string(), row_number);
}

void TableCells::refuse(const RowCells& row, std::string_view key, const Message& reason) const {
    const TableColumn& own = *column(key);
    const std::string name =
        file.empty() ? excerpt(own.name) : fmt::format("{} ({})", own.position + 1, excerpt(own.name));
    throw InputError(fmt::format("{}: column {}, {}: ", place_of(row.number), name, excerpt(cell(row, key))) + reason);
}

TableCells parse_table_cells(std::string_view text, const fs::path& file) {
    if (trim(text).empty()) throw InputError(file.string() + ": is empty");
    Header header = find_header(text);
    std::vector<std::string> names = header.names;
    DelimitedRows rows(header.from, header.separator, header.line);
    rows.next();
    if (has_row_names(header, rows)) names.emplace(names.begin());
    TableCells table{file, header.separator == ','};
    Gatherer gatherer(table, names, table.place_of(header.line));
    while (rows.next()) {
        const LineCells cells = rows.cells();
        if (is_blank(cells) || std::ranges::equal(cells, header.names)) continue;
        if (is_comment(rows, header)) {
            if (!trim(rows.text()).starts_with("# ") || std::ranges::any_of(cells.subspan(1), is_numeric))
                table.question(rows.line(), "begins with #, so it and any line like it are passed over as comments");
            continue;
        }
        if (rows.has_open_quote()) throw InputError(table.place_of(rows.line()) + ": a quote is never closed");
        const bool is_short = cells.size() < names.size();
        if (is_short ? header.separator == ' ' || std::ranges::none_of(cells, is_numeric)
                     : !is_blank(cells.subspan(names.size()))) {
            throw bad_input("{}: has {} cells, and the header {}{}", table.place_of(rows.line()), cells.size(),
                            names.size(),
                            table.commas_separate ? "; decimal commas need semicolons between cells" : "");
        }
        if (is_short)
            table.question(rows.line(), "has fewer cells than the header, and in any such row the rest count as empty");
        gatherer.add(rows.line(), cells);
    }
    if (table.rows.empty()) throw InputError(file.string() + ": has no row under its header");
    gatherer.name_the_nameless();
    return table;
}

TableCells read_table_cells(const Setting& points) {
    if (!points.table) {
        constexpr std::size_t most_mebibytes = 512;
        const fs::path file = points.read([](const std::string& text) { return meant_path(text); });
        return parse_table_cells(read_text_file(file, most_mebibytes), file);
    }
    const TextTable& given = *points.table;
    if (given.size() < 2) throw ParameterError({"points"}, "needs at least one row");
    TableCells table;
    Gatherer gatherer(table, given.front(), "points");
    for (std::size_t row = 1; row < given.size(); ++row)
        gatherer.add(row - 1, std::vector<std::string_view>(given[row].begin(), given[row].end()));
    gatherer.name_the_nameless();
    return table;
}

}  // namespace ringmarch::detail
