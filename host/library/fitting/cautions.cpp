#include "fitting/cautions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "fitting/breaks.hpp"
#include "fitting/comparisons.hpp"
#include "fitting/curve_model.hpp"
#include "fitting/screening.hpp"
#include "schema/labels.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t most_named_curves = 4;

/// What follows the cases of each kind.
Message remedy_for(Warning::Kind kind) {
    switch (kind) {
        case Warning::Kind::censored: return {" Raise ", Mention{"max_steps"}, "."};
        case Warning::Kind::not_smooth: return {" Quote the points, or fit a smooth part with ", Mention{"where"}, "."};
        default: return {};
    }
}

}  // namespace

void Cautions::add(Warning::Kind kind, const std::string& name, const std::string& words) {
    Cases& cases = cases_[kind];
    if (++cases.count > most_named_curves) return;
    const std::string_view subject = cases.words.empty() ? "the" : " The";
    cases.words += fmt::format("{} curve{}{} {}.", subject, name.empty() ? "" : " of ", name, words);
}

std::string Cautions::values_in_words(const std::vector<double>& ascending) const {
    constexpr std::size_t most_listed = 4;
    std::vector<std::string> values;
    values.reserve(ascending.size());
    for (const double value : ascending) values.push_back(value_in_words(value, label_digits));
    if (values.size() <= most_listed) return fmt::format("{} = {}", x_.symbol(), fmt::join(values, ", "));
    return fmt::format("{} values of {} from {} to {}", with_commas(values.size()), x_.symbol(), values.front(),
                       values.back());
}

std::string Cautions::left_out_in_words(const std::vector<LeftOutPoint>& left_out) const {
    std::map<std::string, std::vector<double>> by_reason;
    for (const LeftOutPoint& point : left_out) by_reason[point.reason].push_back(point.x);
    std::vector<std::string> parts;
    parts.reserve(by_reason.size());
    for (const auto& [reason, values] : by_reason)
        parts.push_back(fmt::format("{} ({})", values_in_words(values), reason));
    return fmt::format("leaves out {}", fmt::join(parts, "; and "));
}

std::string Cautions::worst_in_words(const Samples& samples, const TestedCurve& tested) const {
    constexpr std::size_t named = 3;
    std::vector<std::size_t> order(samples.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater{}, [&](std::size_t index) { return std::abs(tested.misses[index]); });
    std::vector<std::string> worst;
    for (const std::size_t index : std::span(order).first(named))
        worst.push_back(fmt::format("{} ({:+.1f})", phrase_of(x_, samples[index].x), tested.misses[index]));
    return fmt::to_string(fmt::join(worst, ", "));
}

void Cautions::check_unfitted(const Gathered& gathered, const std::string& name) {
    const std::size_t values = distinct_values(gathered.samples);
    add(Warning::Kind::too_few_points, name,
        fmt::format("has {} usable value{} of {}, and needs {}{}{}", values, values == 1 ? "" : "s", x_.symbol(),
                    fewest_fitted_points,
                    gathered.rings == FittedCurve::Rings::all ? "" : ", since odd and even rings differ",
                    gathered.left_out.empty() ? "" : "; it " + left_out_in_words(gathered.left_out)));
}

void Cautions::check_fitted(const Gathered& gathered, const TestedCurve& tested, const FittedCurve& curve) {
    using enum Warning::Kind;
    const Samples& samples = gathered.samples;
    if (!curve.left_out.empty()) add(left_out, curve.name, left_out_in_words(curve.left_out));
    if (std::ranges::any_of(curve.left_out, was_censored)) add(censored, curve.name, "has censored points");
    if (std::ranges::any_of(samples, [](const Sample& sample) { return sample.result->tally.never > 0; }))
        add(never, curve.name, "is the mean of the trials that finish, and some never do");
    if (gathered.broken_at == half_filling_name) add(half_filling, curve.name, "ends there, as the mean can jump");
    if (tested.is_staircase) {
        add(not_smooth, curve.name, "has no values, as it rises in stairs of one locust");
    } else if (!curve.smooth) {
        add(not_smooth, curve.name,
            "has no values, as it is not smooth; the points furthest off, in standard errors, are " +
                worst_in_words(samples, tested));
    } else if (tested.widening > 2) {
        add(thin_sweep, curve.name,
            fmt::format("has too few points for its bends, which widens its intervals {:.0f} times; add some",
                        tested.widening));
    }
    const auto loose = std::ranges::find_if(
        curve.values, [](const FitValue& value) { return is_loose(value.band_low, value.band_high); });
    if (loose != curve.values.end()) {
        add(loose_curve, curve.name,
            fmt::format("is not known even to a factor of 2 at {}, for want of trials near there",
                        phrase_of(x_, loose->x)));
    }
}

void Cautions::check_rings(const std::vector<FittedCurve>& curves) {
    std::map<Point, std::set<FittedCurve::Rings>> fitted;
    for (const FittedCurve& curve : curves) fitted[setting_of(curve.fixed, x_)].insert(curve.rings);
    for (const FittedCurve& curve : curves) {
        if (curve.rings != FittedCurve::Rings::all && fitted.at(setting_of(curve.fixed, x_)).size() == 1)
            add(Warning::Kind::odd_and_even, curve.name,
                "says nothing of the other rings, which differ; run those too");
    }
}

void Cautions::check_reach(const std::vector<FittedCurve>& curves, const std::vector<double>& at) {
    for (const double value : at) {
        if (std::ranges::any_of(curves, [&](const FittedCurve& curve) { return reaches(curve, value); })) continue;
        std::vector<std::string> spans;
        for (const FittedCurve& curve : std::span(curves).first(std::min(curves.size(), most_named_curves))) {
            spans.push_back(fmt::format("from {} = {} to {}{}", x_.symbol(), curve.x_low, curve.x_high,
                                        curve.name.empty() ? "" : " for " + curve.name));
        }
        throw ParameterError(
            {"at", fmt::to_string(value)},
            fmt::format("no curve reaches it, and a fit never extrapolates or crosses a jump; the usable points go {}",
                        fmt::join(spans, "; ")));
    }
    for (const FittedCurve& curve : curves) {
        const auto unheld =
            std::ranges::find_if(at, [&](double value) { return reaches(curve, value) && !curve.covers(value); });
        if (curve.smooth && unheld != at.end()) {
            add(Warning::Kind::loose_curve, curve.name,
                fmt::format("has no value at {}, for want of points near there", phrase_of(x_, *unheld)));
        }
        if (std::ranges::all_of(at, [&](double value) { return value >= curve.x_low && value <= curve.x_high; }))
            continue;
        add(Warning::Kind::outside_curve, curve.name,
            fmt::format("has values only from {} = {} to {}, since a fit never extrapolates", x_.symbol(), curve.x_low,
                        curve.x_high));
    }
}

Message Cautions::message_of(Warning::Kind kind) const {
    const auto& [count, words] = cases_.at(kind);
    const std::string others =
        count > most_named_curves ? fmt::format(" Likewise for {} more.", with_commas(count - most_named_curves)) : "";
    return words + others + remedy_for(kind);
}

void Cautions::refuse() const {
    throw InputError("too few points to fit: " + message_of(Warning::Kind::too_few_points));
}

std::vector<Warning> Cautions::all() const {
    std::vector<Warning> warnings;
    warnings.reserve(cases_.size());
    for (const auto& [kind, cases] : cases_) warnings.push_back({kind, {}, message_of(kind)});
    return warnings;
}

}  // namespace ringmarch::detail
