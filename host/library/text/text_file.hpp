#pragma once

#include <boost/algorithm/string/replace.hpp>
#include <boost/locale/encoding_utf.hpp>
#include <deque>
#include <fstream>

#include "system/files.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

/// UTF-8 without its byte-order mark, with "\n" for any line end. Throws `InputError` for other bytes.
inline std::string decode_text(std::string_view bytes) {
    // This leaves out what is not UTF-8.
    std::string text = boost::locale::conv::utf_to_utf<char>(bytes.data(), bytes.data() + bytes.size());
    if (text.size() != bytes.size() || text.find('\0') != std::string::npos)
        throw InputError("is not UTF-8 text; save it as UTF-8, or if it is a workbook, as CSV");
    for (const auto& [from, to] : {std::pair{"\uFEFF", ""}, {"\u00A0", " "}, {"\r\n", "\n"}, {"\r", "\n"}})
        boost::replace_all(text, from, to);
    return text;
}

/// Throws `InputError` if the file cannot be read or is larger than `most_mebibytes`.
inline std::string read_text_file(const fs::path& path, std::size_t most_mebibytes) {
    const auto require_small = [&](std::uintmax_t size) {
        if (size > most_mebibytes << 20) throw bad_input("is past the limit of {} MiB", most_mebibytes);
    };
    try {
        std::error_code failure;
        // A pipe has no size, and shows it only as it is read.
        if (const std::uintmax_t size = fs::file_size(path, failure); !failure) require_small(size);
        const std::string bytes = read_bytes(path, failure, (most_mebibytes << 20) + 1);
        if (failure) throw InputError("cannot be read: " + failure.message());
        require_small(bytes.size());
        return decode_text(bytes);
    } catch (const InputError& error) {
        throw bad_input("{}: {}", path.string(), error.what());
    }
}

/// The rows of a table or a start file, one at a time. Quotes are those of RFC 4180, so a cell may span lines.
class DelimitedRows {
  public:
    /// A space as the separator stands for any run of spaces and tabs.
    DelimitedRows(std::string_view text, char separator, std::size_t first_line = 1)
        : rest_(text), separator_(separator), next_line_(first_line) {}

    /// False at the end.
    bool next() {
        if (rest_.empty()) return false;
        const std::string_view start = rest_;
        unquoted_.clear();
        cells_.assign(1, take_cell());
        while (!rest_.empty() && rest_.front() != '\n') {
            if (separator_ != ' ') rest_.remove_prefix(1);
            cells_.push_back(take_cell());
        }
        text_ = start.substr(0, start.size() - rest_.size());
        rest_.remove_prefix(rest_.empty() ? 0 : 1);
        line_ = next_line_;
        next_line_ += 1 + std::ranges::count(text_, '\n');
        return true;
    }

    /// At least one, trimmed and without quotes. They last until `next`.
    [[nodiscard]] const std::vector<std::string_view>& cells() const { return cells_; }
    /// The row as it was written, and the line where it begins.
    [[nodiscard]] std::string_view text() const { return text_; }
    [[nodiscard]] std::size_t line() const { return line_; }
    /// A quote that is never closed takes the rest of the text.
    [[nodiscard]] bool has_open_quote() const { return has_open_quote_; }

  private:
    void skip_spaces() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(separator_ == '\t' ? " " : " \t"), rest_.size()));
    }

    std::string_view take_cell() {
        skip_spaces();
        std::string* quoted = rest_.starts_with('"') ? &unquoted_.emplace_back() : nullptr;
        while (quoted != nullptr && rest_.starts_with('"')) {
            const std::size_t close = rest_.find('"', 1);
            has_open_quote_ = close == std::string_view::npos;
            *quoted += rest_.substr(1, close - 1);
            rest_.remove_prefix(has_open_quote_ ? rest_.size() : close + 1);
            if (rest_.starts_with('"')) *quoted += '"';
        }
        const auto ends_cell = [&](char one) {
            return one == separator_ || one == '\n' || (separator_ == ' ' && one == '\t');
        };
        const std::string_view bare(rest_.begin(), std::ranges::find_if(rest_, ends_cell));
        rest_.remove_prefix(bare.size());
        skip_spaces();
        return trim(quoted != nullptr ? quoted->append(bare) : bare);
    }

    std::string_view rest_;
    char separator_;
    std::size_t next_line_;
    std::size_t line_ = 0;
    std::string_view text_;
    std::vector<std::string_view> cells_;
    std::deque<std::string> unquoted_;
    bool has_open_quote_ = false;
};

inline bool is_plain_symbol(char symbol) {
    return is_digit(symbol) || std::string_view(".e+- <>/").find(symbol) != std::string_view::npos;
}

inline bool begins_with_plain_cells(std::string_view row, std::ptrdiff_t cells,
                                    const std::vector<std::string_view>& words, bool goes_on) {
    for (; cells > 0; --cells) {
        const auto word = std::ranges::find_if(words, [&](std::string_view one) { return row.starts_with(one); });
        if (word != words.end()) row.remove_prefix(word->size());
        while (!row.empty() && is_plain_symbol(row.front())) row.remove_prefix(1);
        if (!row.starts_with(',')) return cells == 1 && !goes_on && (row.empty() || row == "\r");
        row.remove_prefix(1);
    }
    return goes_on;
}

/// Whether a file could be a CSV of ours, which has no room for a stamp: nothing, or `header` and then only rows of
/// its width. A cell is numbers, a layout, or one of `words` with numbers after it. Line ends may be Windows'.
/// Where the header goes on with `labels`, a row goes on with any text.
inline bool is_plain_table(const fs::path& path, std::string_view header, const std::vector<std::string_view>& words,
                           const std::string& labels = "") {
    std::ifstream file(path, std::ios::binary);
    // Not by lines yet: a stranger's file may have none.
    std::string row(header.size() + labels.size(), '\0');
    if (!file.read(row.data(), std::ssize(row))) return file.eof() && file.gcount() == 0;
    if (row != std::string(header) + labels || !std::getline(file, row) || !trim(row).empty()) return false;
    const std::ptrdiff_t width = std::ranges::count(header, ',') + 1;
    for (bool is_in_quotes = false; std::getline(file, row); is_in_quotes ^= std::ranges::count(row, '"') % 2 == 1) {
        if (!is_in_quotes && !begins_with_plain_cells(row, width, words, !labels.empty())) return false;
    }
    return file.eof();
}

}  // namespace ringmarch::detail
