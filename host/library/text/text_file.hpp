#pragma once

#include <deque>

#include "system/basics.hpp"

namespace ringmarch::detail {

/// UTF-8 without its byte-order mark, with "\n" for any line end. Throws `InputError` for other bytes.
std::string decode_text(std::string_view bytes);

/// Throws `InputError` if the file cannot be read or is larger than `most_mebibytes`.
std::string read_text_file(const fs::path& path, std::size_t most_mebibytes);

/// The rows of a table or a start file, one at a time. Quotes are those of RFC 4180, so a cell may span lines.
class DelimitedRows {
  public:
    /// A space as the separator stands for any run of spaces and tabs.
    DelimitedRows(std::string_view text, char separator, std::size_t first_line = 1)
        : rest_(text), separator_(separator), next_line_(first_line) {}

    /// False at the end.
    bool next();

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

    std::string_view take_cell();

    std::string_view rest_;
    char separator_;
    std::size_t next_line_;
    std::size_t line_ = 0;
    std::string_view text_;
    std::vector<std::string_view> cells_;
    std::deque<std::string> unquoted_;
    bool has_open_quote_ = false;
};

/// Whether a file could be a CSV of ours, which has no room for a stamp: nothing, or `header` and then only rows of
/// its width. A cell is numbers, a layout, or one of `words` with numbers after it. Line ends may be Windows'.
/// Where the header goes on with `labels`, a row goes on with any text.
bool is_plain_table(const fs::path& path, std::string_view header, const std::vector<std::string_view>& words,
                    const std::string& labels = "");

}  // namespace ringmarch::detail
