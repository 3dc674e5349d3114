#include "config/track_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "ringmarch/error.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

bool has(std::string_view text, char symbol) { return text.find(symbol) != std::string_view::npos; }

/// A cell like `#REF!` would pass for a comment, and take the rest of its track with it.
bool starts_with_spreadsheet_error(std::string_view comment) {
    constexpr auto errors =
        std::to_array<std::string_view>({"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"});
    return std::ranges::count(errors, comment.substr(0, comment.find_first_of(",;\t"))) > 0;
}

/// Calls `take(number, line)` for each line, without its comment.
template <class Take>
void for_each_line(std::string_view text, std::string_view name, const Take& take) {
    int number = 0;
    for (std::size_t begin = 0; begin < text.size();) {
        const std::string_view line = text.substr(begin, text.find('\n', begin) - begin);
        begin += line.size() + 1;
        ++number;
        const std::size_t comment = std::min(line.find('#'), line.size());
        if (starts_with_spreadsheet_error(line.substr(comment)) && line.find_first_of(",;\t") != std::string_view::npos)
            refuse_row(name, number, line, "a cell holds a spreadsheet's error");
        take(number, line.substr(0, comment));
    }
}

/// Where a locale has a decimal comma, spreadsheets set cells apart with tabs; and nobody writes a cell as `00`.
bool has_decimal_commas(std::string_view row) {
    if (!has(trim(row), '\t') && row.find(",00") == std::string_view::npos) return false;
    for (std::size_t comma = row.find(','); comma != std::string_view::npos; comma = row.find(',', comma + 1)) {
        if (comma == 0 || !is_digit(row[comma - 1]) || !row.substr(comma).starts_with(",0")) return false;
    }
    return true;
}

std::string_view unquoted(std::string_view field) {
    field = trim(field);
    const bool quoted = field.size() >= 2 && has("\"'", field.front()) && field.back() == field.front();
    return quoted ? trim(field.substr(1, field.size() - 2)) : field;
}

/// Only in a file that is `tabbed` throughout does a tab at the end of a row set a cell apart.
std::vector<std::string_view> fields_in(std::string_view row, bool tabbed) {
    std::vector<std::string_view> fields;
    if (has(row, ';')) {
        fields = split(row, ';');
    } else if (has(row, ',') && !has_decimal_commas(row)) {
        fields = split(row, ',');
    } else if (tabbed && has(row, '\t')) {
        // No spreadsheet puts a space after a cell, so what follows one is stray.
        const std::size_t end = row.find_last_not_of(" \t") + 1;
        fields = split(end > 0 && row.substr(end).starts_with(' ') ? row.substr(0, end) : row, '\t');
    } else {
        fields = words_of(row);
    }
    std::ranges::transform(fields, fields.begin(), unquoted);
    return fields;
}

struct Outline {
    int lines = 0;  ///< That are not blank.
    bool bracketed = false;
    bool tabbed = false;
};

Outline outline_of(std::string_view text, std::string_view name) {
    Outline outline;
    bool spaced = false;
    for_each_line(text, name, [&](int /*number*/, std::string_view line) {
        line = trim(line);
        if (line.empty()) return;
        if (outline.lines++ == 0) outline.bracketed = line.starts_with('[') || line.starts_with("array([");
        outline.tabbed = outline.tabbed || has(line, '\t');
        spaced = spaced || has(line, ' ');
    });
    outline.tabbed = outline.tabbed && !spaced;
    return outline;
}

using RowTaker = std::function<void(int line, std::string_view row)>;

/// As Python and NumPy print arrays, wrapped or not, and as MATLAB writes them.
void take_bracketed_rows(std::string_view text, std::string_view name, const RowTaker& take) {
    std::string row;
    int depth = 0;
    int arrays = 0;
    int last = 0;
    const auto end_row = [&] {
        if (row.find_first_not_of(" \t,") != std::string::npos) take(last, trim(row));
        row.clear();
    };
    for_each_line(text, name, [&](int number, std::string_view line) {
        last = number;
        for (const char symbol : line) {
            if (has("[];", symbol)) end_row();
            if (symbol == '[' && depth++ == 0) ++arrays;
            if (symbol == ']') --depth;
            if (depth > 2)
                refuse_row(name, number, line, fmt::format("holds several arenas. {}", several_arenas_advice));
            if (depth > 0 && !has("[];", symbol)) row += symbol;
        }
        // Only an inner list can be wrapped; directly inside the outer one, a new line may be MATLAB's new row.
        if (depth == 1 && !trim(row).empty()) end_row();
        row += ' ';
    });
    if (depth != 0 || arrays == 0) refuse_row(name, last, row, "the brackets do not match");
}

}  // namespace

void refuse_row(std::string_view name, int line, std::string_view text, std::string_view reason) {
    const std::string place = name.empty() ? "" : fmt::format("{}:{}: ", name, line);
    throw InputError(fmt::format("{}{}: {}", place, excerpt(trim(text)), reason));
}

void for_each_row(std::string_view text, std::string_view name, const std::function<void(const TrackRow&)>& take) {
    const Outline outline = outline_of(text, name);
    const RowTaker take_row = [&](int line, std::string_view row) {
        try {
            take({line, row, fields_in(row, outline.tabbed && !outline.bracketed)});
        } catch (const InputError& error) {
            refuse_row(name, line, row, error.what());
        }
    };
    if (outline.bracketed) {
        take_bracketed_rows(text, name, take_row);
        return;
    }
    for_each_line(text, name, [&](int number, std::string_view line) {
        if (unquoted(line).starts_with("sep=")) return;  // A hint for Excel.
        if (!has(line, '/')) {
            take_row(number, line);
            return;
        }
        if (outline.lines > 1)
            refuse_row(name, number, line, fmt::format("is an arena among other lines. {}", several_arenas_advice));
        for (const std::string_view row : split(unquoted(line), '/')) {
            if (trim(row).empty()) refuse_row(name, number, line, "a track has no cells");
            take_row(number, row);
        }
    });
}

}  // namespace ringmarch::detail
