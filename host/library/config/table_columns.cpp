#include "config/table_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "formats/csv.hpp"
#include "ringmarch/config.hpp"
#include "schema/options.hpp"
#include "text/strings.hpp"
#include "text/typography.hpp"

namespace ringmarch::detail {
namespace {

/// Beside the model's keys. The last four are how results record their run.
constexpr auto other_keys =
    std::to_array<std::string_view>({"trials", "precision", "seeds", "estimator", "resolution", "confidence"});
/// Read only in a table of results.
constexpr auto keys_of_results = std::to_array<std::string_view>({"point", "t"});

std::string bare_name(std::string_view name) {
    std::string bare = lower_case(as_typed(name));
    std::erase_if(bare,
                  [](char symbol) { return std::string_view(" \t\n_-.").find(symbol) != std::string_view::npos; });
    return bare;
}

std::vector<ConfigKey> column_keys() {
    std::vector<ConfigKey> keys;
    for (const Option& option : run_options()) {
        if (option.topic == Topic::model && option.key != "points") keys.push_back({option.key, option.letter});
    }
    for (const std::string_view key : other_keys) keys.push_back({key});
    return keys;
}

/// What pandas, R and their users call the row numbers.
bool is_index_name(std::string_view name) {
    const std::string bare = bare_name(name);
    return bare.starts_with("unnamed:") || std::ranges::count(std::array{"", "index", "x", "1", "#"}, bare) > 0;
}

/// As `n_trials` does. These three are ordinary words too.
bool has_as_a_word(std::string_view name, std::string_view key) {
    if (key == "start" || key == "until" || key == "layout") return false;
    std::string words = lower_case(name);
    std::ranges::replace_if(words, [](char symbol) { return symbol < 'a' || symbol > 'z'; }, ' ');
    return std::ranges::count(words_of(words), key) > 0;
}

bool has_key(const TableHeader& header, std::string_view key) {
    return std::ranges::count(header.columns, key, &TableColumn::key) > 0;
}

std::string words_for(std::size_t position, std::string_view name) {
    return fmt::format("column {} ({})", position + 1, excerpt(name));
}

void add_column(TableHeader& header, TableColumn column, const std::string& place) {
    if (const auto twin = std::ranges::find(header.columns, column.key, &TableColumn::key);
        twin != header.columns.end()) {
        throw InputError(fmt::format("{}: {} and {} both give {}; keep one", place,
                                     words_for(twin->position, twin->written),
                                     words_for(column.position, column.written), column.key));
    }
    header.columns.push_back(std::move(column));
}

}  // namespace

std::optional<std::string_view> column_key(std::string_view name) {
    const std::string bare = bare_name(name);
    for (const auto& [key, letter] : column_keys()) {
        if (!bare.empty() && (bare == letter || bare == bare_name(key))) return key;
    }
    return std::nullopt;
}

std::optional<std::string_view> likely_column_key(std::string_view name) {
    const std::string bare = bare_name(excerpt(name));
    if (bare == "goal") return "until";
    // A unit or a remark in brackets.
    if (const auto key = column_key(name.substr(0, name.find_first_of("([%")))) return key;
    for (const ConfigKey& known : column_keys()) {
        const std::string key = bare_name(known.name);
        const bool is_cut_short = bare.size() >= 4 && key.starts_with(bare);
        if (is_cut_short || edit_distance(bare, key) <= (key.size() > 6 ? 2U : 1U)) return known.name;
    }
    return std::nullopt;
}

TableHeader read_header(std::span<const std::string> names, const std::string& place) {
    const auto has = [&](std::string_view name) { return std::ranges::count(names, name) > 0; };
    TableHeader header{{}, has("mean") && has("ci_low")};
    std::vector<std::size_t> others;
    for (std::size_t position = 0; position < names.size(); ++position) {
        const std::string& name = names[position];
        const auto* of_results = std::ranges::find(keys_of_results, name);
        if (const std::optional<std::string_view> key = column_key(name)) {
            add_column(header, {position, name, *key}, place);
        } else if (header.is_of_results && of_results != keys_of_results.end()) {
            add_column(header, {position, name, *of_results}, place);
        } else if (!is_index_name(name) && !(header.is_of_results && is_summary_column(name))) {
            others.push_back(position);
        }
    }
    std::vector<std::string> passed_over;
    for (const std::size_t position : others) {
        const std::string& name = names[position];
        std::optional<std::string_view> meant = likely_column_key(name);
        for (const ConfigKey& known : column_keys()) {
            if (!meant && !has_key(header, known.name) && has_as_a_word(name, known.name)) meant = known.name;
        }
        if (meant) {
            throw InputError(fmt::format(R"({}: {} is unknown; did you mean "{}"? If not, give it a name unlike that)",
                                         place, words_for(position, name), *meant));
        }
        passed_over.push_back(words_for(position, name));
    }
    if (header.columns.empty()) {
        std::vector<std::string_view> known;
        for (const auto& [key, letter] : column_keys()) known.push_back(letter.empty() ? key : letter);
        throw InputError(fmt::format("{}: no column has a known name; the header must have some of {}", place,
                                     fmt::join(known.begin(), std::ranges::find(known, "seeds"), ", ")));
    }
    if (!passed_over.empty()) {
        header.doubts.emplace_back(
            fmt::format("{}: passed over, as no option of a point: {}", place, fmt::join(passed_over, ", ")));
    }
    return header;
}

}  // namespace ringmarch::detail
