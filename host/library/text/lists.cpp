// Lists of numbers and ranges as users write them.

#include <fmt/format.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <limits>
#include <set>

#include "ringmarch/error.hpp"
#include "ringmarch/sweep.hpp"
#include "text/numbers.hpp"
#include "text/ranges.hpp"
#include "text/strings.hpp"
#include "text/typography.hpp"

namespace ringmarch {
namespace detail {
namespace {

bool has_leading_zero(std::string_view item) { return item.size() > 1 && item[0] == '0' && is_digit(item[1]); }

/// The items between `[` and `]`, set apart by commas as in Python, or by spaces as in MATLAB.
std::string with_commas_between(std::string_view inside) {
    inside = trim(inside);
    if (inside.ends_with(',')) inside.remove_suffix(1);
    if (inside.find_first_of(",:") != std::string_view::npos) return std::string(inside);
    const std::vector<std::string_view> words = words_of(inside);
    if (std::ranges::any_of(words, has_leading_zero)) return std::string(inside);
    std::string items;
    for (const std::string_view word : words) items.append(items.empty() ? "" : ", ").append(word);
    return items;
}

/// `[1, 2], 3` as `1, 2, 3`.
std::string without_brackets(std::string_view text) {
    constexpr std::string_view openers = "[({";
    constexpr std::string_view closers = "])}";
    std::string flat;
    for (std::size_t open = 0; (open = text.find_first_of(openers)) != std::string_view::npos;) {
        const std::size_t close = text.find(closers[openers.find(text[open])], open);
        if (close == std::string_view::npos) break;
        const std::string_view before = trim(text.substr(0, open));
        const std::string_view after = trim(text.substr(close + 1));
        if (!(before.empty() || before.ends_with(',')) || !(after.empty() || after.starts_with(','))) break;
        flat.append(text.substr(0, open)).append(with_commas_between(text.substr(open + 1, close - open - 1)));
        text = after;
    }
    return flat.append(text);
}

/// No list has an item like `000`, so `10,000` and `10 000` are one number, while `10,100` stays a list.
/// A text that has both kinds is left as it is, and so refused.
std::string without_thousands_marks(const std::string& text) {
    constexpr char boundary = '\n';
    if (text.find(boundary) != std::string::npos) return text;
    const std::string marked = boost::replace_all_copy(text, ", ", std::string(1, boundary));
    std::string plain;
    for (const std::string_view item : split(marked, boundary)) {
        const bool no_list = item.find(",0") != std::string_view::npos || item.find(" 0") != std::string_view::npos;
        const std::optional<std::string> digits = ungrouped(item, no_list ? ", '" : "'");
        if (!digits && item.find(',') != std::string_view::npos) return text;
        if (!digits && ungrouped(item, " ")) {
            throw InputError(fmt::format("write {} for one number, or {} for a list",
                                         excerpt(boost::replace_all_copy(std::string(item), " ", "")),
                                         excerpt(boost::replace_all_copy(std::string(trim(item)), " ", ","))));
        }
        plain.append(digits.value_or(std::string(item))).append(", ");
    }
    return plain.substr(0, plain.size() - 2);
}

/// `0,02` would pass as a list, and so would `2,5%`.
void refuse_number_with_comma(const std::vector<std::string_view>& items) {
    for (std::size_t index = 1; index < items.size(); ++index) {
        const std::string_view item = items[index];
        const bool lone_percent = items.size() == 2 && item.ends_with('%') && item.front() != ' ' &&
                                  item.find_first_of(".:") == std::string_view::npos &&
                                  items[0].find_first_of(".%") == std::string_view::npos;
        if (has_leading_zero(item) || lone_percent) throw InputError("a comma separates the values of a list");
    }
}

std::vector<double> parse_sweep(std::string_view written, NumberKind kind, bool admits_infinity = false) {
    std::string text = without_brackets(trim(as_typed(written)));
    if (kind == NumberKind::whole) text = without_thousands_marks(text);
    const std::vector<std::string_view> items = split(text, ',');
    refuse_number_with_comma(items);
    std::vector<double> values;
    std::set<double> seen;
    std::size_t listed = 0;
    for (const std::string_view item : items) {
        const bool is_unlimited = admits_infinity && is_infinity(item);
        for (const double value : is_unlimited ? std::vector<double>{INFINITY} : parse_range(item, kind)) {
            require_few_values(++listed);
            if (seen.insert(value).second) values.push_back(value);
        }
    }
    return values;
}

template <class Whole>
std::vector<Whole> parse_wholes(std::string_view text, Whole highest, const char* past_highest) {
    std::vector<Whole> values;
    for (const double value : parse_sweep(text, NumberKind::whole)) {
        if (value != std::floor(value)) throw InputError(fmt::format("{} is not a whole number", value));
        if (value < 0) throw InputError("must not be negative");
        if (value > static_cast<double>(highest)) throw InputError(past_highest);
        values.push_back(static_cast<Whole>(value));
    }
    return values;
}

}  // namespace

std::vector<double> parse_limit_sweep(std::string_view text) { return parse_sweep(text, NumberKind::whole, true); }

}  // namespace detail

std::vector<double> parse_real_sweep(std::string_view text) {
    return detail::parse_sweep(text, detail::NumberKind::real);
}

std::vector<int> parse_whole_sweep(std::string_view text) {
    return detail::parse_wholes(text, std::numeric_limits<int>::max(), "is past the limit of 2^24 cells an arena");
}

std::vector<std::uint64_t> parse_step_sweep(std::string_view text) {
    const auto parse = [](std::string_view list) {
        return detail::parse_wholes(list, max_step_limit, "a step must be below the limit of 2^48");
    };
    std::vector<std::uint64_t> steps = detail::counting("steps", parse, text);
    std::ranges::sort(steps);
    return steps;
}

}  // namespace ringmarch
