#include "config/table_row.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "config/seeds.hpp"
#include "ringmarch/arena.hpp"
#include "schema/options.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// A cell holds one number, so a lone comma in it is no list.
std::string with_decimal_point(std::string_view cell) {
    if (cell.find(':') != std::string_view::npos) throw InputError("a cell holds one value, and no range");
    std::string text(cell);
    if (std::ranges::count(text, ',') == 1 && text.find('.') == std::string::npos) text[text.find(',')] = '.';
    return text;
}

std::string whole_number_in(std::string_view cell, bool commas_separate) {
    const std::optional<std::string> digits = ungrouped(cell, ",");
    if (!digits) return with_decimal_point(cell);
    if (const std::size_t comma = cell.find(','); !commas_separate && cell.substr(comma) == ",000") {
        throw InputError(
            fmt::format("the comma may mark decimals or thousands; write {} or {}", cell.substr(0, comma), *digits));
    }
    return *digits;
}

}  // namespace

bool RowValues::is_none(std::string_view key) const { return as_word(table_.cell(row_, key)) == "none"; }

std::optional<double> RowValues::real(std::string_view key) const {
    return read(key, [](std::string_view cell) { return parse_real(with_decimal_point(cell)); });
}

std::optional<double> RowValues::share(std::string_view key) const {
    return read(key, [](std::string_view cell) { return parse_share(with_decimal_point(cell)); });
}

std::optional<std::uint64_t> RowValues::count(std::string_view key, std::uint64_t least, std::uint64_t most) const {
    return read(key, [&](std::string_view cell) {
        return parse_count(whole_number_in(cell, table_.commas_separate), least, most);
    });
}

std::optional<int> RowValues::size(std::string_view key) const {
    const std::optional<std::uint64_t> cells = count(key, 0, max_cells);
    return cells ? std::optional(static_cast<int>(*cells)) : std::nullopt;
}

std::optional<std::size_t> RowValues::choice(std::string_view key, std::span<const std::string_view> names) const {
    return read(key, [&](std::string_view cell) { return index_among({"", std::string(cell)}, names); });
}

std::optional<std::uint64_t> RowValues::seed() const {
    const bool is_listed = !has("seed");
    return read(is_listed ? "seeds" : "seed", [&](std::string_view cell) {
        // pandas writes the tuple `(7,)`.
        if (is_listed && cell.starts_with('(') && cell.ends_with(",)")) cell = cell.substr(1, cell.size() - 3);
        if (is_listed && cell.find(' ') != std::string_view::npos)
            throw InputError(Message{"the row pools several seeds, and a run has one; give ", Mention{"seed"}});
        const std::string text = whole_number_in(cell, table_.commas_separate);
        const std::uint64_t value = parse_count(text, 0, std::numeric_limits<std::uint64_t>::max());
        // From here on, a spreadsheet saves only the six digits that it shows.
        constexpr std::uint64_t first_shortened = 100'000'000'000;
        const bool has_exponent = !text.starts_with("0x") && text.find_first_of("eE") != std::string::npos;
        if ((has_exponent && value >= first_shortened) ||
            (text.find('.') != std::string::npos && value >= first_inexact_seed))
            throw InputError(rounded_seed_words);
        return value;
    });
}

}  // namespace ringmarch::detail
