#include "config/start_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <charconv>
#include <optional>

#include "ringmarch/arena.hpp"
#include "ringmarch/error.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"
#include "text/typography.hpp"

namespace ringmarch::detail {
namespace {

/// A field with nothing in it: an empty cell, or a spreadsheet's padding.
constexpr char blank_cell = ' ';

constexpr auto cell_symbols = std::to_array<std::pair<std::u32string_view, std::string_view>>({
    {U">\u2192\u21D2\u21E8\u2794\u279C\u27A1\u27F6\u2B95\u25B6\u25B7\u25B8\u25BA\u203A", ">"},
    {U"<\u2190\u21D0\u21E6\u27F5\u2B05\u25C0\u25C1\u25C2\u25C4\u2039", "<"},
    {U".\u00B7\u2022\u2024\u2219\u22C5\u30FB", "."},
    {U"\u2026\u22EF", "..."},  // Editors turn three dots into an ellipsis.
});

[[noreturn]] void refuse_cell(std::size_t index, std::string_view cell) {
    throw InputError(
        fmt::format("cell {} is '{}'; a cell is '>', '<' or '.', an arrow or a dot, or 1, -1 or 0 set apart "
                    "from the next. A heading or a remark goes after #",
                    index + 1, excerpt(cell)));
}

std::optional<char> numeric_cell(std::string_view field) {
    std::string number(field.substr(field.starts_with('+') ? 1 : 0));
    std::ranges::replace(number, ',', '.');
    double value = 0;
    const char* end = number.data() + number.size();
    const auto [stop, error] = std::from_chars(number.data(), end, value);
    if (error != std::errc{} || stop != end || (value != 0 && std::abs(value) != 1)) return std::nullopt;
    return "<.>"[static_cast<int>(value) + 1];
}

/// Appends the cell, or the run of cells, that a field stands for.
void add_cells(std::string& cells, std::string_view field) {
    if (field.empty()) {
        cells += blank_cell;
    } else if (field == "->" || field == "<-") {
        cells += field == "->" ? '>' : '<';
    } else if (std::ranges::any_of(field, is_digit)) {
        const std::optional<char> cell = numeric_cell(field);
        if (!cell) refuse_cell(cells.size(), field);
        cells += *cell;
    } else {
        for (const auto* next = field.begin(); next != field.end();) {
            const auto* const begin = next;
            const char32_t symbol = boost::locale::utf::utf_traits<char>::decode(next, field.end());
            const auto* found = std::ranges::find_if(
                cell_symbols, [&](const auto& one) { return one.first.find(symbol) != std::string_view::npos; });
            if (found == cell_symbols.end()) refuse_cell(cells.size(), {begin, next});
            cells += found->second;
        }
    }
}

/// pandas numbers the columns from 0, after an empty corner if it numbers the rows too. Without that corner,
/// `0` and `0,1` are tracks.
bool is_numbered_header(const std::vector<std::string_view>& fields) {
    if (fields.size() < 2 || (fields.size() < 3 && !fields.front().empty())) return false;
    const std::size_t first = fields.front().empty() ? 1 : 0;
    for (std::size_t index = first; index < fields.size(); ++index) {
        if (fields[index] != std::to_string(index - first)) return false;
    }
    return true;
}

/// The rows of a layout, gathered until it is known what their blanks mean.
class CellGrid {
  public:
    explicit CellGrid(std::string_view name) : name_(name) {}

    void add(const TrackRow& row) {
        const auto filled = std::ranges::count_if(row.fields, [](std::string_view one) { return !one.empty(); });
        if (row.fields.size() < 2 && filled == 0) return;
        if (rows_.empty() && !has_header_ && is_numbered_header(row.fields)) {
            has_header_ = true;
            has_index_ = row.fields.front().empty();
            return;
        }
        if (has_index_ && filled > 0 && row.fields.front() != std::to_string(rows_.size()))
            throw InputError("under a header of numbered columns, each row starts with its own number, from 0");
        std::string cells;
        for (std::size_t index = has_index_ ? 1 : 0; index < row.fields.size(); ++index)
            add_cells(cells, row.fields[index]);
        const bool has_run = cells.size() + (has_index_ ? 1 : 0) > row.fields.size();
        if (has_run && filled > 1)
            throw InputError("set apart every cell or none, and give each track a line or end it with /");
        size_ += cells.size();
        // Even the padding of the largest arena is smaller than this.
        if (size_ > 2 * max_cells) throw InputError("the arena is past the limit of 2^24 cells");
        marks_empty_cells_ = marks_empty_cells_ || has_run || cells.find('.') != std::string::npos;
        rows_.push_back({row.line, std::move(cells)});
    }

    [[nodiscard]] std::string layout() && {
        if (std::ranges::all_of(rows_, is_blank))
            throw InputError(name_.empty() ? "holds no track" : fmt::format("{}: holds no track", name_));
        if (marks_empty_cells_) {
            drop_padding();
        } else {
            read_blanks_as_empty();
        }
        std::string layout;
        for (const Row& row : rows_) {
            if (const std::size_t length = rows_.front().cells.size(); row.cells.size() != length) {
                refuse(row, fmt::format("has {} cells, but the first track has {}; all tracks must be equally long",
                                        row.cells.size(), length));
            }
            layout.append(layout.empty() ? "" : "/").append(row.cells);
        }
        return layout;
    }

  private:
    struct Row {
        int line;
        std::string cells;
    };

    static bool is_blank(const Row& row) { return trim(row.cells).empty(); }
    static std::size_t indent_of(const Row& row) { return row.cells.find_first_not_of(blank_cell); }

    [[noreturn]] void refuse(const Row& row, std::string_view reason) const {
        refuse_row(name_, row.line, row.cells, reason);
    }

    void drop_padding() {
        std::erase_if(rows_, is_blank);
        const std::size_t indent = indent_of(rows_.front());
        for (Row& row : rows_) {
            if (indent_of(row) != indent || trim(row.cells).find(blank_cell) != std::string_view::npos)
                refuse(row, "has a blank cell, while other empty cells are marked; write . or 0 in it");
            row.cells = std::string(trim(row.cells));
        }
    }

    /// Blanks only around a full arena could as well be padding.
    void read_blanks_as_empty() {
        const auto has_blank = [](const Row& row) { return row.cells.find(blank_cell) != std::string::npos; };
        const auto first_blank = std::ranges::find_if(rows_, has_blank);
        if (first_blank == rows_.end()) return;
        const Row& model = *std::ranges::find_if_not(rows_, is_blank);
        const bool like_padding = std::ranges::all_of(rows_, [&](const Row& row) {
            const std::string_view cells = trim(row.cells);
            return cells.empty() || (cells.find(blank_cell) == std::string_view::npos &&
                                     indent_of(row) == indent_of(model) && cells.size() == trim(model.cells).size());
        });
        if (like_padding) {
            refuse(*first_blank,
                   "the blank cells around the locusts may be empty cells or padding; write . or 0 in them, or "
                   "delete them");
        }
        for (Row& row : rows_) std::ranges::replace(row.cells, blank_cell, '.');
    }

    std::string_view name_;
    std::vector<Row> rows_;
    std::size_t size_ = 0;
    bool has_header_ = false;
    bool has_index_ = false;
    bool marks_empty_cells_ = false;
};

}  // namespace

std::string parse_start_file(std::string_view text, std::string_view name) {
    CellGrid grid(name);
    for_each_row(as_typed(text), name, [&](const TrackRow& row) { grid.add(row); });
    return std::move(grid).layout();
}

std::string read_start_file(const std::filesystem::path& path) {
    constexpr std::size_t most_mebibytes = 512;  // The largest arena at the 26 bytes a cell of NumPy's savetxt.
    return parse_start_file(read_text_file(path, most_mebibytes), path.string());
}

}  // namespace ringmarch::detail
