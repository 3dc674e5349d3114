// Lists and ranges of numbers as users write them.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include "ringmarch/error.hpp"
#include "ringmarch/sweep.hpp"
#include "text/decimal.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace detail {
namespace {

void require_within_limit(const BigInteger& points) {
    if (points > max_points) {
        throw InputError(
            fmt::format("gives {} points, past the limit of {} a sweep", excerpt(points.str()), max_points));
    }
}

std::vector<double> linear_range(const Decimal& start, const Decimal& stop, const Decimal& step, bool step_given) {
    const int exponent = std::min({start.exponent, stop.exponent, step.exponent});
    const BigInteger first = start.digits_at(exponent);
    const BigInteger span = stop.digits_at(exponent) - first;
    const BigInteger stride = step.digits_at(exponent);
    if (stride <= 0) throw InputError("the step of a range must be above 0");
    if (span < 0) throw InputError("the range runs backward; write start:stop:step with the smaller end first");
    if (!step_given && span % stride != 0)
        throw InputError("steps of 1 miss the end of the range; write start:stop:step");
    const BigInteger count = span / stride + 1;
    require_within_limit(count);
    std::vector<double> values;
    for (int index = 0; index < count; ++index) values.push_back(Decimal{first + stride * index, exponent}.to_double());
    return values;
}

std::vector<double> log_range(double start, double stop, std::string_view count_text, bool whole) {
    if (start <= 0) throw InputError("a log range must start above 0");
    if (stop <= start) throw InputError("a log range must end above its start");
    const std::uint64_t count = parse_count(count_text, 0, std::numeric_limits<std::uint64_t>::max());
    if (count < 2) throw InputError("a log range needs at least 2 points");
    require_within_limit(count);
    const long double ratio = static_cast<long double>(stop) / start;
    std::vector<double> values{start};
    for (std::uint64_t index = 1; index + 1 < count; ++index) {
        const auto value = static_cast<double>(start * std::pow(ratio, static_cast<long double>(index) / (count - 1)));
        // Twelve digits make a decade exactly the number that it looks like, on every machine.
        values.push_back(whole ? std::round(value) : parse_real(fmt::format("{:.12g}", value)));
    }
    values.push_back(stop);
    return values;
}

std::vector<double> parse_item(std::string_view item, bool whole) {
    const std::vector<std::string_view> parts = split(item, ':');
    if (parts.size() == 1) return {parse_real(item)};
    if (parts.size() > 3) throw InputError("a range is start:stop, start:stop:step or start:stop:logN");
    const Decimal start = Decimal::parse(parts[0]);
    const Decimal stop = Decimal::parse(parts[1]);
    if (parts.size() == 2) return linear_range(start, stop, Decimal{1, 0}, false);
    if (const std::string step = as_word(parts[2]); step.starts_with("log")) {
        return log_range(start.to_double(), stop.to_double(), std::string_view(step).substr(3), whole);
    }
    return linear_range(start, stop, Decimal::parse(parts[2]), true);
}

/// `0,02` and `1,000` would pass as lists, and so would `2,5%`.
void refuse_number_with_comma(const std::vector<std::string_view>& items) {
    for (std::size_t index = 1; index < items.size(); ++index) {
        const std::string_view item = items[index];
        const bool leading_zero = item.size() > 1 && item[0] == '0' && item[1] >= '0' && item[1] <= '9';
        const bool lone_percent = items.size() == 2 && item.ends_with('%') && item.front() != ' ' &&
                                  item.find_first_of(".:") == std::string_view::npos &&
                                  items[0].find_first_of(".%") == std::string_view::npos;
        if (leading_zero || lone_percent) throw InputError("a comma separates the values of a list");
    }
}

std::vector<double> parse_sweep(std::string_view text, bool whole) {
    const std::vector<std::string_view> items = split(trim(text), ',');
    refuse_number_with_comma(items);
    std::vector<double> values;
    std::set<double> seen;
    std::size_t listed = 0;
    for (const std::string_view item : items) {
        for (const double value : parse_item(item, whole)) {
            require_within_limit(++listed);
            if (seen.insert(value).second) values.push_back(value);
        }
    }
    return values;
}

}  // namespace
}  // namespace detail

std::vector<double> parse_real_sweep(std::string_view text) { return detail::parse_sweep(text, false); }

std::vector<int> parse_whole_sweep(std::string_view text) {
    std::vector<int> values;
    for (const double value : detail::parse_sweep(text, true)) {
        if (value != std::floor(value)) throw InputError(fmt::format("{} is not a whole number", value));
        if (value < 0) throw InputError("must not be negative");
        if (value > std::numeric_limits<int>::max()) throw InputError("is past the limit of 2^24 cells an arena");
        values.push_back(static_cast<int>(value));
    }
    return values;
}

}  // namespace ringmarch
