#include "config/table_header.hpp"

#include <algorithm>
#include <utility>

#include "config/table_columns.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

struct Likeness {
    int known = 0;
    int misspelt = 0;
    int numbers = 0;

    [[nodiscard]] std::pair<int, int> rank() const {
        return known + misspelt > numbers ? std::pair(known, misspelt) : std::pair(0, 0);
    }
};

Likeness likeness_to_header(std::string_view text, char separator) {
    constexpr std::size_t most_names = 200;
    DelimitedRows rows(text, separator);
    rows.next();
    const std::size_t names = std::min(rows.cells().size(), most_names);
    Likeness likeness;
    for (const std::string& cell : std::span(rows.cells()).first(names)) {
        if (cell.empty() || cell.size() > most_names) continue;
        if (cell.find_first_not_of("0123456789.,+-eE%") == std::string::npos) {
            ++likeness.numbers;
        } else if (column_key(cell)) {
            ++likeness.known;
        } else if (likely_column_key(cell)) {
            ++likeness.misspelt;
        }
    }
    // Any sentence has words between spaces.
    if (separator == ' ' && std::cmp_less_equal(2 * likeness.known, names)) likeness.known = likeness.misspelt = 0;
    return likeness;
}

}  // namespace

HeaderLine find_header(std::string_view text) {
    constexpr int most_titles = 100;
    std::optional<HeaderLine> best;
    std::pair<int, int> best_rank;
    std::optional<std::size_t> first_named;
    for (std::size_t line = 1, titles = 0; !text.empty() && titles < most_titles; ++line) {
        const std::string_view own = text.substr(0, text.find('\n'));
        // NumPy's `savetxt` writes its header as a comment.
        const std::string_view from = own.starts_with("# ") ? text.substr(2) : text;
        text.remove_prefix(std::min(own.size() + 1, text.size()));
        if (own.find_first_not_of(" \t,;\"") == std::string_view::npos) continue;
        ++titles;
        bool has_numbers = false;
        bool is_best = false;
        // A lone column comes out as one of semicolons, and so may have decimal commas.
        for (const char separator : {';', '\t', ',', ' '}) {
            const Likeness likeness = likeness_to_header(from, separator);
            has_numbers = has_numbers || (separator != ' ' && likeness.numbers > 0);
            const bool ties = !is_best && likeness.rank() == best_rank && best_rank != std::pair(0, 0);
            if (best && !ties && likeness.rank() <= best_rank) continue;
            best = {separator, {from, separator, line}};
            best_rank = likeness.rank();
            is_best = true;
        }
        if (is_best && best_rank.first > 0) {
            best->rival = first_named;
            if (!own.starts_with('#')) first_named = first_named.value_or(line);
        }
        if (!is_best && (has_numbers || is_digit(trim(own).front())) && best_rank.first > 0) break;
    }
    return best.value_or(HeaderLine{',', {"", ','}});
}

}  // namespace ringmarch::detail
