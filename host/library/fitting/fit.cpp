#include <numeric>

#include "fitting/curves.hpp"

namespace ringmarch {
namespace detail {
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

/// Gathers one warning of each kind, which speaks of the first few curves that it concerns.
class Cautions {
  public:
    explicit Cautions(const Parameter& x) : x_(x) {}

    /// For a curve with too few points to fit.
    void check_unfitted(const Gathered& gathered, const std::string& name) {
        const std::size_t values = distinct_values(gathered.samples);
        add(Warning::Kind::too_few_points, name,
            fmt::format("has {} usable value{} of {}, and needs {}{}{}", values, values == 1 ? "" : "s", x_.symbol(),
                        fewest_fitted_points,
                        gathered.rings == FittedCurve::Rings::all ? "" : ", since odd and even rings differ",
                        gathered.left_out.empty() ? "" : "; it " + left_out_in_words(gathered.left_out)));
    }

    void check_fitted(const Gathered& gathered, const TestedCurve& tested, const FittedCurve& curve) {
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

    void check_rings(const std::vector<FittedCurve>& curves) {
        std::map<Point, std::set<FittedCurve::Rings>> fitted;
        for (const FittedCurve& curve : curves) fitted[setting_of(curve.fixed, x_)].insert(curve.rings);
        for (const FittedCurve& curve : curves) {
            if (curve.rings != FittedCurve::Rings::all && fitted.at(setting_of(curve.fixed, x_)).size() == 1)
                add(Warning::Kind::odd_and_even, curve.name,
                    "says nothing of the other rings, which differ; run those too");
        }
    }

    /// Throws `ParameterError` for a value that no curve reaches.
    void check_reach(const std::vector<FittedCurve>& curves, const std::vector<double>& at) {
        for (const double value : at) {
            if (std::ranges::any_of(curves, [&](const FittedCurve& curve) { return reaches(curve, value); })) continue;
            std::vector<std::string> spans;
            for (const FittedCurve& curve : std::span(curves).first(std::min(curves.size(), most_named_curves))) {
                spans.push_back(fmt::format("from {} = {} to {}{}", x_.symbol(), curve.x_low, curve.x_high,
                                            curve.name.empty() ? "" : " for " + curve.name));
            }
            throw ParameterError(
                {"at", fmt::to_string(value)},
                fmt::format(
                    "no curve reaches it, and a fit never extrapolates or crosses a jump; the usable points go {}",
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
                fmt::format("has values only from {} = {} to {}, since a fit never extrapolates", x_.symbol(),
                            curve.x_low, curve.x_high));
        }
    }

    /// Throws `InputError`, with why no curve could be fitted.
    [[noreturn]] void refuse() const {
        throw InputError("too few points to fit: " + message_of(Warning::Kind::too_few_points));
    }

    [[nodiscard]] std::vector<Warning> all() const {
        return mapped(cases_, [&](const auto& one) { return Warning{one.first, {}, message_of(one.first)}; });
    }

  private:
    struct Cases {
        std::size_t count = 0;
        std::string words;
    };

    void add(Warning::Kind kind, const std::string& name, const std::string& words) {
        Cases& cases = cases_[kind];
        if (++cases.count > most_named_curves) return;
        const std::string_view subject = cases.words.empty() ? "the" : " The";
        cases.words += fmt::format("{} curve{}{} {}.", subject, name.empty() ? "" : " of ", name, words);
    }

    [[nodiscard]] Message message_of(Warning::Kind kind) const {
        const auto& [count, words] = cases_.at(kind);
        const std::string others = count > most_named_curves
                                       ? fmt::format(" Likewise for {} more.", with_commas(count - most_named_curves))
                                       : "";
        return words + others + remedy_for(kind);
    }

    [[nodiscard]] std::string values_in_words(const std::vector<double>& ascending) const {
        constexpr std::size_t most_listed = 4;
        const auto values = mapped(ascending, [](double value) { return value_in_words(value, label_digits); });
        if (values.size() <= most_listed) return fmt::format("{} = {}", x_.symbol(), fmt::join(values, ", "));
        return fmt::format("{} values of {} from {} to {}", with_commas(values.size()), x_.symbol(), values.front(),
                           values.back());
    }

    [[nodiscard]] std::string left_out_in_words(const std::vector<LeftOutPoint>& left_out) const {
        std::map<std::string, std::vector<double>> by_reason;
        for (const LeftOutPoint& point : left_out) by_reason[point.reason].push_back(point.x);
        const auto part = [&](const auto& one) {
            return fmt::format("{} ({})", values_in_words(one.second), one.first);
        };
        return fmt::format("leaves out {}", fmt::join(mapped(by_reason, part), "; and "));
    }

    [[nodiscard]] std::string worst_in_words(const Samples& samples, const TestedCurve& tested) const {
        constexpr std::size_t named = 3;
        std::vector<std::size_t> order(samples.size());
        std::iota(order.begin(), order.end(), 0);
        std::ranges::stable_sort(order, std::greater{},
                                 [&](std::size_t index) { return std::abs(tested.misses[index]); });
        std::vector<std::string> worst;
        for (const std::size_t index : std::span(order).first(named))
            worst.push_back(fmt::format("{} ({:+.1f})", phrase_of(x_, samples[index].x), tested.misses[index]));
        return fmt::to_string(fmt::join(worst, ", "));
    }

    const Parameter& x_;
    std::map<Warning::Kind, Cases> cases_;
};

std::string name_among(const Labels& labels, const Gathered& curve) {
    const bool is_whole = curve.rings == FittedCurve::Rings::all;
    const std::string side = (curve.is_above ? "above " : "below ") + std::string(curve.broken_at);
    return joined(joined(labels.own.at(curve.fixed), curve.broken_at.empty() ? "" : side),
                  is_whole ? "" : std::string(name_of(curve.rings)) + " n");
}

void add_values(FittedCurve& curve, const std::vector<double>& at) {
    for (const double x : at) {
        if (curve.covers(x)) curve.values.push_back(curve.value_at(x));
    }
    if (!at.empty() || !curve.smooth) return;
    for (const FittedPoint& point : curve.points) {
        if (curve.values.empty() || point.x > curve.values.back().x) curve.values.push_back(curve.value_at(point.x));
    }
}

}  // namespace
}  // namespace detail

Fit fit(const std::vector<std::reference_wrapper<const Results>>& stores, const FitOptions& options) {
    using namespace detail;
    const auto [x, gathered] = gather(stores, options);
    std::set<Point> settings;
    for (const Gathered& one : gathered) settings.insert(one.fixed);
    const Labels labels = labels_of(settings, x);
    Fit fitted{std::string(x.field), labels.common, options.confidence.value_or(stores.front().get().confidence)};
    require_share("confidence", fitted.confidence);
    Cautions cautions(x);
    for (const Gathered& one : gathered) {
        if (distinct_values(one.samples) < fewest_fitted_points) {
            cautions.check_unfitted(one, name_among(labels, one));
            continue;
        }
        const TestedCurve tested = fit_log_curve(one.samples, x);
        FittedCurve& curve = fitted.curves.emplace_back(curve_from(one.samples, tested, fitted.confidence));
        curve.name = name_among(labels, one);
        curve.rings = one.rings;
        curve.left_out = one.left_out;
        add_values(curve, options.at);
        cautions.check_fitted(one, tested, curve);
    }
    if (fitted.curves.empty()) cautions.refuse();
    cautions.check_rings(fitted.curves);
    cautions.check_reach(fitted.curves, options.at);
    compare_curves(fitted, x, options.at);
    fitted.warnings = cautions.all();
    return fitted;
}

Fit fit(const Results& results, const FitOptions& options) { return fit({std::cref(results)}, options); }

}  // namespace ringmarch
