#include <boost/algorithm/string/replace.hpp>

#include "text/exact_number.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace detail {
namespace {

using RangeParts = std::vector<std::string_view>;

void require_within_limit(const BigInteger& count, const ListOf& kind) {
    if (count > kind.most)
        throw bad_input("gives {} {}, past the limit of {}", excerpt(count.str()), kind.things, kind.most);
}

/// The three numbers of a range, as multiples of one over `unit`.
struct Steps {
    explicit Steps(const RangeParts& parts) {
        const ExactNumber first = ExactNumber::parse(parts[0]);
        const ExactNumber second = ExactNumber::parse(parts[1]);
        const ExactNumber third = parts.size() > 2 ? ExactNumber::parse(parts[2]) : ExactNumber{1};
        unit = lcm(first.denominator, lcm(second.denominator, third.denominator));
        start = first.numerator * (unit / first.denominator);
        stop = second.numerator * (unit / second.denominator);
        step = third.numerator * (unit / third.denominator);
    }

    BigInteger unit;
    BigInteger start;
    BigInteger stop;
    BigInteger step;
};

/// How many values fit; 0 if the step leads nowhere.
BigInteger count_of(const BigInteger& span, const BigInteger& step) {
    return step == 0 || span.sign() * step.sign() < 0 ? 0 : span / step + 1;
}

/// The spellings of what else the three numbers could mean: MATLAB's start:step:stop, or linspace's count.
std::string other_meanings(const RangeParts& parts, const Steps& steps, const ListOf& kind) {
    if (parts.size() < 3) return "";
    std::string advice;
    const BigInteger span = abs(steps.stop - steps.start);
    const bool counts = steps.step % steps.unit == 0 && steps.step >= 2 * steps.unit;
    // Any count fits between two chances, but between sizes only as many as there are.
    const bool are_chances = !kind.are_whole && std::max(steps.start, steps.stop) <= steps.unit;
    if (counts && span > 0 && (are_chances || steps.step <= span + steps.unit)) {
        advice += fmt::format("; for {2} values from {0} to {1}, write {0}:{1}:lin{2}", parts[0], parts[1], parts[2]);
    }
    if (count_of(steps.step - steps.start, steps.stop) > 1) {
        advice += fmt::format("; for {0} to {2} in steps of {1}, write {0}:{2}:{1}", parts[0], parts[1], parts[2]);
    }
    return advice;
}

std::vector<double> stepped_range(const RangeParts& parts, const ListOf& kind) {
    const Steps steps(parts);
    const BigInteger span = steps.stop - steps.start;
    const BigInteger count = count_of(span, steps.step);
    const std::string others = other_meanings(parts, steps, kind);
    if (count <= 1 && !others.empty()) {
        throw bad_input("the third number of a range is its step, so this gives {}{}",
                        count == 0 ? "no value" : fmt::format("only {}", parts[0]), others);
    }
    if (steps.step == 0) throw InputError("the step of a range must not be 0");
    if (count == 0) {
        throw InputError(span < 0 ? "the range runs backward; give it a step below 0, as in 5:1:-1"
                                  : "the range runs forward, so its step must be above 0");
    }
    if (parts.size() == 2 && span % steps.step != 0)
        throw InputError("steps of 1 miss the end of the range; write start:stop:step");
    require_within_limit(count, kind);
    std::vector<double> values;
    for (int index = 0; index < count; ++index)
        values.push_back(ExactNumber{steps.start + steps.step * index, steps.unit}.to_double());
    return values;
}

std::vector<double> even_steps(const RangeParts& parts, std::uint64_t count) {
    const Steps ends({parts[0], parts[1]});
    std::vector<double> values;
    for (std::uint64_t index = 0; index < count; ++index) {
        const BigInteger weighted = ends.start * (count - 1 - index) + ends.stop * index;
        values.push_back(ExactNumber{weighted, ends.unit * (count - 1)}.to_double());
    }
    return values;
}

std::vector<double> even_ratios(const RangeParts& parts, std::uint64_t count, const ListOf& kind) {
    const double start = parse_real(parts[0]);
    const double stop = parse_real(parts[1]);
    // Always worked out upward, so that both directions name the same points.
    const auto [low, high] = std::minmax(start, stop);
    if (low <= 0) throw InputError("a log range must stay above 0");
    const long double ratio = static_cast<long double>(high) / low;
    std::vector<double> values{low};
    for (std::uint64_t index = 1; index + 1 < count; ++index) {
        const auto value = static_cast<double>(low * std::pow(ratio, static_cast<long double>(index) / (count - 1)));
        // Twelve digits make a decade exactly the number that it looks like, on every machine.
        values.push_back(kind.are_whole ? value : parse_real(fmt::format("{:.12g}", value)));
    }
    values.push_back(high);
    if (stop < start) std::ranges::reverse(values);
    return values;
}

/// `linN` or `logN`.
std::vector<double> counted_range(const RangeParts& parts, bool linear, const ListOf& kind) {
    const std::uint64_t count = parse_count(parts[2].substr(3), 0, std::numeric_limits<std::uint64_t>::max());
    if (count < 2) throw InputError("a lin or log range needs at least 2 points");
    require_within_limit(count, kind);
    std::vector<double> values = linear ? even_steps(parts, count) : even_ratios(parts, count, kind);
    if (values.front() == values.back()) throw InputError("a lin or log range needs two different ends");
    for (std::size_t index = 1; kind.are_whole && index + 1 < count; ++index) values[index] = std::round(values[index]);
    return values;
}

std::vector<double> parse_range(std::string_view text, const ListOf& kind) {
    RangeParts parts = split(text, ':');
    if (parts.size() > 3)
        throw InputError("a range is start:stop, start:stop:step, start:stop:linN or start:stop:logN");
    for (std::string_view& part : parts) {
        part = trim(part);
        if (kind.are_whole) refuse_dotted_thousands(part);
    }
    if (parts.size() == 1) return {parse_real(text)};
    const std::string spacing = parts.size() == 3 ? lower_case(parts[2].substr(0, 3)) : "";
    if (spacing == "lin" || spacing == "log") return counted_range(parts, spacing == "lin", kind);
    return stepped_range(parts, kind);
}

bool has_leading_zero(std::string_view item) { return item.size() > 1 && item[0] == '0' && is_digit(item[1]); }

/// The items between `[` and `]`, set apart by commas as in Python, or by spaces as in MATLAB.
std::string with_commas_between(std::string_view inside) {
    inside = trim(inside);
    if (inside.ends_with(',')) inside.remove_suffix(1);
    if (inside.find_first_of(",:") != std::string_view::npos) return std::string(inside);
    const std::vector<std::string_view> words = words_of(inside);
    if (std::ranges::any_of(words, has_leading_zero)) return std::string(inside);
    return fmt::to_string(fmt::join(words, ", "));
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
            throw bad_input("write {} for one number, or {} for a list",
                            excerpt(boost::replace_all_copy(std::string(item), " ", "")),
                            excerpt(boost::replace_all_copy(std::string(trim(item)), " ", ",")));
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

template <class Whole>
std::vector<Whole> parse_wholes(std::string_view text, std::string_view things, Whole highest,
                                const char* past_highest) {
    std::vector<Whole> values;
    for (const double value : parse_list(text, {.are_whole = true, .things = things})) {
        if (value != std::floor(value)) throw bad_input("{} is not a whole number", value);
        if (value < 0) throw InputError("must not be negative");
        if (value > static_cast<double>(highest)) throw InputError(past_highest);
        values.push_back(static_cast<Whole>(value));
    }
    return values;
}

}  // namespace

std::vector<double> parse_list(std::string_view written, const ListOf& kind) {
    std::string text = without_brackets(trim(written));
    if (kind.are_whole) text = without_thousands_marks(text);
    const std::vector<std::string_view> items = split(text, ',');
    refuse_number_with_comma(items);
    std::vector<double> values;
    std::set<double> seen;
    std::size_t listed = 0;
    for (const std::string_view item : items) {
        const bool is_unlimited = kind.admits_infinity && is_infinity(item);
        for (const double value : is_unlimited ? std::vector<double>{INFINITY} : parse_range(item, kind)) {
            require_within_limit(++listed, kind);
            if (seen.insert(value).second) values.push_back(value);
        }
    }
    return values;
}

}  // namespace detail

std::vector<double> parse_real_sweep(std::string_view text) { return detail::parse_list(text, {}); }

std::vector<int> parse_whole_sweep(std::string_view text) {
    return detail::parse_wholes(text, "values", std::numeric_limits<int>::max(),
                                "is past the limit of 2^24 cells an arena");
}

std::vector<std::uint64_t> parse_step_sweep(std::string_view text) {
    auto steps = detail::parse_wholes(text, "steps", max_step_limit, "a step must be below the limit of 2^48");
    std::ranges::sort(steps);
    return steps;
}

}  // namespace ringmarch
