#include "text/ranges.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "ringmarch/error.hpp"
#include "ringmarch/sweep.hpp"
#include "text/exact_number.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

using RangeParts = std::vector<std::string_view>;

void require_within_limit(const BigInteger& points) {
    if (points > max_points) throw TooManyValues(excerpt(points.str()));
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
std::string other_meanings(const RangeParts& parts, const Steps& steps, NumberKind kind) {
    if (parts.size() < 3) return "";
    std::string advice;
    const BigInteger span = abs(steps.stop - steps.start);
    const bool counts = steps.step % steps.unit == 0 && steps.step >= 2 * steps.unit;
    // Any count fits between two chances, but between sizes only as many as there are.
    const bool are_chances = kind == NumberKind::real && std::max(steps.start, steps.stop) <= steps.unit;
    if (counts && span > 0 && (are_chances || steps.step <= span + steps.unit)) {
        advice += fmt::format("; for {2} values from {0} to {1}, write {0}:{1}:lin{2}", parts[0], parts[1], parts[2]);
    }
    if (count_of(steps.step - steps.start, steps.stop) > 1) {
        advice += fmt::format("; for {0} to {2} in steps of {1}, write {0}:{2}:{1}", parts[0], parts[1], parts[2]);
    }
    return advice;
}

std::vector<double> stepped_range(const RangeParts& parts, NumberKind kind) {
    const Steps steps(parts);
    const BigInteger span = steps.stop - steps.start;
    const BigInteger count = count_of(span, steps.step);
    const std::string others = other_meanings(parts, steps, kind);
    if (count <= 1 && !others.empty()) {
        throw InputError(fmt::format("the third number of a range is its step, so this gives {}{}",
                                     count == 0 ? "no value" : fmt::format("only {}", parts[0]), others));
    }
    if (steps.step == 0) throw InputError("the step of a range must not be 0");
    if (count == 0) {
        throw InputError(span < 0 ? "the range runs backward; give it a step below 0, as in 5:1:-1"
                                  : "the range runs forward, so its step must be above 0");
    }
    if (parts.size() == 2 && span % steps.step != 0)
        throw InputError("steps of 1 miss the end of the range; write start:stop:step");
    require_within_limit(count);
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

std::vector<double> even_ratios(const RangeParts& parts, std::uint64_t count, NumberKind kind) {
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
        values.push_back(kind == NumberKind::whole ? value : parse_real(fmt::format("{:.12g}", value)));
    }
    values.push_back(high);
    if (stop < start) std::ranges::reverse(values);
    return values;
}

/// `linN` or `logN`.
std::vector<double> counted_range(const RangeParts& parts, bool linear, NumberKind kind) {
    const std::uint64_t count = parse_count(parts[2].substr(3), 0, std::numeric_limits<std::uint64_t>::max());
    if (count < 2) throw InputError("a lin or log range needs at least 2 points");
    require_within_limit(count);
    std::vector<double> values = linear ? even_steps(parts, count) : even_ratios(parts, count, kind);
    if (values.front() == values.back()) throw InputError("a lin or log range needs two different ends");
    for (std::size_t index = 1; kind == NumberKind::whole && index + 1 < count; ++index)
        values[index] = std::round(values[index]);
    return values;
}

}  // namespace

TooManyValues::TooManyValues(const std::string& count, std::string_view things, std::uint64_t limit)
    : InputError(fmt::format("gives {} {}, past the limit of {}{}", count, things, limit,
                             things == "points" ? " a sweep" : "")),
      count_(std::make_shared<const std::string>(count)) {}

void require_few_values(std::uint64_t count) { require_within_limit(count); }

std::vector<double> parse_range(std::string_view text, NumberKind kind) {
    RangeParts parts = split(text, ':');
    if (parts.size() > 3)
        throw InputError("a range is start:stop, start:stop:step, start:stop:linN or start:stop:logN");
    for (std::string_view& part : parts) {
        part = trim(part);
        if (kind == NumberKind::whole) refuse_dotted_thousands(part);
    }
    if (parts.size() == 1) return {parse_real(text)};
    const std::string spacing = parts.size() == 3 ? lower_case(parts[2].substr(0, 3)) : "";
    if (spacing == "lin" || spacing == "log") return counted_range(parts, spacing == "lin", kind);
    return stepped_range(parts, kind);
}

}  // namespace ringmarch::detail
