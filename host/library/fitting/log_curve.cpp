#include <numbers>

#include "fitting/curves.hpp"
#include "statistics/distributions.hpp"

namespace ringmarch::detail {
namespace {

/// Of ln(1 - x). With much more or much less of it, the paper's curves need higher degrees.
constexpr double stretch_divisor = 8;

/// Where `is_before` stops holding.
template <class Test>
double bisect(double before, double after, const Test& is_before) {
    constexpr int halvings = 40;
    for (int halving = 0; halving < halvings; ++halving) {
        const double middle = (before + after) / 2;
        (is_before(middle) ? before : after) = middle;
    }
    return (before + after) / 2;
}

/// Hotelling's tube formula. Scaled to unit length, the loads trace a path on a sphere. Its length bounds the chance
/// that the error passes c standard errors anywhere, and at usual confidences the bound is all but exact.
double tube_factor(double length, double confidence) {
    constexpr double widest = 12;
    return bisect(0, widest, [&](double c) {
        return std::erfc(c / std::numbers::sqrt2) + length / std::numbers::pi * std::exp(-c * c / 2) > 1 - confidence;
    });
}

constexpr int highest_degree = 40;
/// The chi-square that a term must save.
constexpr double term_price = 3;
/// How often each test may fail a smooth curve.
constexpr double false_alarms = 0.005;
/// Of one trial, with room to spare: an exponential law has 2 and 6. The means of few trials keep some of both.
constexpr double trial_skewness = 8;
constexpr double trial_kurtosis = 20;

/// The best by its chi-square and its terms would leave a bias as large as the error, so this has a margin.
int degree_by(const std::vector<double>& chi_squares) {
    int best = 0;
    for (int degree = 1; degree < std::ssize(chi_squares); ++degree) {
        if (chi_squares[degree] + term_price * (degree - best) < chi_squares[best]) best = degree;
    }
    return (5 * best + 3) / 4 + 2;
}

/// The logarithm of a mean is too low by about half its squared error.
double log_mean_of(const Sample& sample) {
    const double shortfall = sample.error() * sample.error() / 2;
    return sample.mean > 0 ? std::log(sample.mean) + shortfall : std::log(sample.pool_mean * shortfall);
}

struct Design {
    Coordinate coordinate;
    std::vector<double> places;
    LeastSquares squares;

    /// It leaves one degree of freedom or more.
    Design(const Samples& samples, const Parameter& x, std::span<const double> extra = {})
        : coordinate(x, samples.front().x, samples.back().x),
          places(mapped(samples, [&](const Sample& sample) { return coordinate.u_of(sample.x); })),
          squares(places, mapped(samples, &Sample::error),
                  std::min(highest_degree, static_cast<int>(distinct_values(samples)) - (extra.empty() ? 2 : 3)),
                  extra) {}
};

/// Fisher's scoring, which ends where the means themselves average out about the curve. Their logarithms would keep a
/// bias, however it was corrected. It leaves `logs` as what the last step fitted.
Polynomial refine(const Design& design, const Samples& samples, std::vector<double>& logs, int degree) {
    constexpr int most_steps = 20;
    constexpr double settled = 1e-4;
    constexpr double longest_step = 50;  // In standard errors. A point far off a curve would throw it further.
    Polynomial polynomial;
    double moved = INFINITY;
    for (int step = 0; step < most_steps && moved > settled; ++step) {
        polynomial = design.squares.solve(logs, degree);
        moved = 0;
        for (std::size_t index = 0; index < samples.size(); ++index) {
            const double error = samples[index].error();
            const double fitted = polynomial.value_at(design.places[index]);
            const double next = fitted + std::clamp(samples[index].mean * std::exp(-fitted) - 1, -longest_step * error,
                                                    longest_step * error);
            moved = std::max(moved, std::abs(next - std::exchange(logs[index], next)) / error);
        }
    }
    return polynomial;
}

struct Residual {
    double size = 0;     ///< In the point's standard errors.
    double freedom = 0;  ///< The share of its variance that the fit leaves.

    Residual(const Sample& sample, const Noisy& fitted)
        : size((sample.mean * std::exp(-fitted.value) - 1) / sample.error()),
          // Where the curve rests on one point alone, rounding is all that is left of its residual.
          freedom(std::max(1 - std::pow(fitted.se() / sample.error(), 2), 1e-4)) {}

    /// The same against the curve through all the other points.
    [[nodiscard]] double miss() const { return size / std::sqrt(freedom); }
};

/// Two tests: of all the residuals together, and of the worst alone, which many points would hide from the first.
void test_against(const Samples& samples, TestedCurve& tested) {
    const double worst_by_chance = normal_factor(1 - false_alarms / static_cast<double>(samples.size()));
    double extra_variance = 0;
    for (const Sample& sample : samples) {
        const Residual residual(sample, tested.curve.at(sample.x));
        tested.residuals.push_back(residual.size);
        tested.chi_square += residual.size * residual.size;
        extra_variance += residual.freedom * residual.freedom * trial_kurtosis / sample.finished();
        const double skew = trial_skewness / std::sqrt(sample.finished()) * worst_by_chance * worst_by_chance / 6;
        if (std::abs(residual.miss()) > worst_by_chance + skew) tested.is_smooth = false;
    }
    tested.dof = samples.size() - tested.curve.polynomial.coefficients.size();
    const auto dof = static_cast<double>(tested.dof);
    // Satterthwaite's: a scaled chi-square with this mean and variance.
    const double scale = 1 + extra_variance / (2 * dof);
    if (chi_square_tail(tested.chi_square / scale, dof / scale) < false_alarms) tested.is_smooth = false;
}

/// Only for its residuals. A curve with few degrees of freedom misses all its points alike, so this is stiffer.
TestedCurve rough_curve(const Design& design, const Samples& samples, int degree) {
    const int stiff_degree = std::min(degree, static_cast<int>(distinct_values(samples) / 2));
    TestedCurve rough{{design.coordinate, design.squares.solve(mapped(samples, log_mean_of), stiff_degree)}};
    test_against(samples, rough);
    rough.is_smooth = false;
    rough.misses =
        mapped(samples, [&](const Sample& sample) { return Residual(sample, rough.curve.at(sample.x)).miss(); });
    return rough;
}

/// A quorum is a whole number of locusts, so the mean rises in stairs. Whether one is higher than the curve's error.
bool shows_stairs(const Samples& samples, const LogCurve& curve) {
    return std::ranges::any_of(samples, [&](const Sample& sample) {
        const double slope =
            curve.polynomial.slope_at(curve.coordinate.u_of(sample.x)).value * curve.coordinate.du_dx(sample.x);
        return std::abs(slope) / locust_moments(sample.result->point).mean > curve.at(sample.x).se();
    });
}

/// The terms that the points cannot show may be up to half as large as the last that they do.
double widening_for_missing_terms(const std::vector<double>& chi_squares) {
    const double saved_by_last = chi_squares.end()[-2] - chi_squares.back();
    return std::sqrt(1 + std::max(saved_by_last - 1, 0.0) / 4);
}

}  // namespace

Coordinate::Coordinate(const Parameter& x, double low, double high)
    : symbol_(x.symbol()),
      low_(low),
      high_(high),
      is_log_(low > 0),
      stretches_one_(x.range.high == 1 && high < 1),
      middle_((stretched(high) + stretched(low)) / 2),
      half_length_((stretched(high) - stretched(low)) / 2) {}

double Coordinate::stretched(double x) const {
    return (is_log_ ? std::log(x) : x) - (stretches_one_ ? std::log1p(-x) / stretch_divisor : 0);
}

double Coordinate::du_dx(double x) const {
    return ((is_log_ ? 1 / x : 1) + (stretches_one_ ? 1 / (1 - x) / stretch_divisor : 0)) / half_length_;
}

double Coordinate::x_of(double u) const {
    if (std::abs(u) >= 1) return u < 0 ? low_ : high_;
    const double aim = middle_ + u * half_length_;
    // Newton's method, in ln x or x. The function is convex in that, so from above it falls straight to the root.
    double x = std::min(is_log_ ? std::exp(aim) : aim, high_);
    while (true) {
        const double step = (u_of(x) - u) / du_dx(x);
        const double next = is_log_ ? x * std::exp(-step / x) : x - step;
        if (!(next < x)) return std::max(x, low_);
        x = next;
    }
}

std::string Coordinate::name() const {
    return fmt::format("{}{}{}", is_log_ ? "ln " : "", symbol_,
                       stretches_one_ ? fmt::format(" - ln(1 - {}) / {}", symbol_, stretch_divisor) : "");
}

double normal_factor(double confidence) { return tube_factor(0, confidence); }

Band::Band(Function function, std::vector<double> places, double confidence)
    : function_(std::move(function)), places_(std::move(places)), confidence_(confidence) {
    double length = 0;
    Noisy last;
    scores_.reserve(places_.size());
    for (const double place : places_) {
        Noisy here = function_(place);
        const double se = here.se();
        if (!scores_.empty()) length += std::acos(std::clamp(here.covariance(last) / (se * last.se()), -1.0, 1.0));
        scores_.push_back(here.value / se);
        last = std::move(here);
    }
    factor_ = tube_factor(length, confidence);
}

std::vector<SignChange> Band::sign_changes() const {
    std::vector<SignChange> changes;
    std::optional<std::size_t> last_sure;
    for (std::size_t place = 0; place < places_.size(); ++place) {
        if (std::abs(scores_[place]) <= factor_) continue;
        if (last_sure && scores_[*last_sure] * scores_[place] < 0) changes.push_back(change_between(*last_sure, place));
        last_sure = place;
    }
    return changes;
}

SignChange Band::change_between(std::size_t first, std::size_t last) const {
    const double sign = scores_[last] > 0 ? 1 : -1;
    const double reach = normal_factor(confidence_);
    std::size_t low = first;
    while (sign * scores_[low + 1] < -reach) ++low;
    std::size_t high = last - 1;
    while (sign * scores_[high] > reach) --high;
    std::vector<std::size_t> zeros;
    for (std::size_t place = low; place <= high; ++place) {
        if (sign * scores_[place] < 0 && sign * scores_[place + 1] >= 0) zeros.push_back(place);
    }
    // Noise can make several of one.
    return {passing(0, zeros[zeros.size() / 2]), passing(-sign * reach, low), passing(sign * reach, high), sign > 0};
}

double Band::passing(double score, std::size_t place) const {
    const bool rises = scores_[place + 1] > scores_[place];
    return bisect(places_[place], places_[place + 1], [&](double between) {
        const Noisy here = function_(between);
        return (here.value < score * here.se()) == rises;
    });
}

TestedCurve fit_log_curve(const Samples& samples, const Parameter& x) {
    std::vector<double> logs = mapped(samples, log_mean_of);
    const Design design(samples, x);
    TestedCurve tested{{design.coordinate, {}}};
    // The logarithms of few trials are noisier than their errors say, so the degree is chosen again after them.
    for (int round = 0; round < 2; ++round) {
        const std::vector<double> chi_squares = design.squares.chi_squares(logs);
        const int degree = degree_by(chi_squares);
        tested.has_margin = degree <= design.squares.most_degree();
        tested.widening = tested.has_margin ? 1 : widening_for_missing_terms(chi_squares);
        tested.curve.polynomial = refine(design, samples, logs, std::min(degree, design.squares.most_degree()));
    }
    test_against(samples, tested);
    tested.is_staircase = &x == &quorum_parameter && shows_stairs(samples, tested.curve);
    if (!tested.is_smooth && !tested.is_staircase) return rough_curve(design, samples, tested.curve.degree());
    tested.is_smooth = tested.is_smooth && !tested.is_staircase;
    for (double& entry : tested.curve.polynomial.root) entry *= tested.widening;
    return tested;
}

bool do_parities_differ(const Samples& samples) {
    const std::vector<double> odd = mapped(samples, [](const Sample& sample) { return std::fmod(sample.x, 2); });
    if (distinct_values(samples) < fewest_fitted_points || std::ranges::min(odd) == std::ranges::max(odd)) return false;
    const std::vector<double> logs = mapped(samples, log_mean_of);
    const std::vector<double> apart = Design(samples, length_parameter, odd).squares.chi_squares(logs);
    const std::vector<double> together = Design(samples, length_parameter).squares.chi_squares(logs);
    const auto degree =
        std::min<std::size_t>({static_cast<std::size_t>(degree_by(apart)), apart.size() - 1, together.size() - 1});
    return chi_square_tail(std::max(together[degree] - apart[degree], 0.0), 1) < false_alarms;
}

}  // namespace ringmarch::detail
