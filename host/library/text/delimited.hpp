#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ringmarch::detail {

/// The rows of a CSV text, one at a time. Quotes are those of RFC 4180, so a cell may span lines.
class DelimitedRows {
  public:
    /// A space as the separator stands for any run of spaces.
    DelimitedRows(std::string_view text, char separator, std::size_t first_line = 1)
        : rest_(text), separator_(separator), next_line_(first_line) {}

    /// False at the end.
    bool next();

    /// Trimmed, and without their quotes.
    [[nodiscard]] const std::vector<std::string>& cells() const { return cells_; }
    /// Where the row begins.
    [[nodiscard]] std::size_t line() const { return line_; }
    [[nodiscard]] bool begins_with_quote() const { return begins_with_quote_; }
    /// A quote that is never closed takes the rest of the text.
    [[nodiscard]] bool has_open_quote() const { return has_open_quote_; }

  private:
    void skip_spaces();
    std::string take_quoted();

    std::string_view rest_;
    char separator_;
    std::size_t next_line_;
    std::size_t line_ = 0;
    std::vector<std::string> cells_;
    bool begins_with_quote_ = false;
    bool has_open_quote_ = false;
};

}  // namespace ringmarch::detail
