#include "statistics/estimate.hpp"

#include "ringmarch/theory.hpp"
#include "rules/controls.hpp"

namespace ringmarch::detail {
namespace {

/// An outcome that N trials have not met can still have a chance of nearly this over N.
constexpr double unseen_trials = 4;
constexpr double fewest_firings = 100;
/// Most locusts of a small minority lose at once. The slopes come from the few that draw level.
constexpr double fewest_dissenters = 1000;
constexpr double most_standard_errors_apart = 5;

/// Two compact segments on one track meet after a fixed time, and then have one conflict in each step, unless an
/// unsteady march opens a gap. So T is the control `walk` and a constant.
bool is_one_fair_walk(const Point& point) {
    if (names_a_heading(point.until)) return false;
    if (point.k > 1 || (!traits_of(point).steady_march && fixed_locusts(point) != point.n)) return false;
    return match_start(
        point.start, [](const Density&) { return false; }, [](const Locusts&) { return false; },
        [](const TwoSegments&) { return true; },
        [](const Layout& layout) {
            const Arena arena = Arena::parse(layout.text);
            return segments_of(arena).size() == 2 && compact_sets_of(arena).size() == 2;
        });
}

/// The means enter as integers, with this many bits after the point.
constexpr int mean_bits = 64;

/// The lower triangle of a symmetric matrix.
using Triangle = std::vector<std::vector<BigInteger>>;

/// N times the sums of products about their averages, of the controls and then of F Y, where F trials finished and Y
/// is T less its average, or 0 for the others. A last row has the controls' sums less their expected values.
Triangle equations_of(const ControlSums& sums, std::span<const double> means) {
    const auto sum = [&](int a, int b = Column::one) { return big_of(sums.products[product_index(a, b)]); };
    const BigInteger trials = sum(Column::one);
    const BigInteger finished = sum(Column::finished);
    const BigInteger times = sum(Column::time);
    Triangle matrix;
    std::vector<BigInteger> with_time;
    std::vector<BigInteger> offsets;
    for (int column = Column::walk; column < std::ssize(means); ++column) {
        std::vector<BigInteger>& row = matrix.emplace_back();
        for (int other = Column::walk; other <= column; ++other)
            row.push_back(trials * sum(column, other) - sum(column) * sum(other));
        with_time.push_back(trials * (finished * sum(column, Column::time) - times * sum(column, Column::finished)));
        const BigInteger mean(std::round(std::ldexp(means[column], mean_bits)));
        offsets.push_back(sum(column) * (BigInteger(1) << mean_bits) - trials * mean);
    }
    with_time.push_back(trials * finished * (finished * sum(Column::time, Column::time) - times * times));
    offsets.resize(offsets.size() + 2);
    matrix.push_back(std::move(with_time));
    matrix.push_back(std::move(offsets));
    return matrix;
}

/// A step of Bareiss's elimination, whose divisions leave no remainder. Afterwards the later entries are those with
/// this control and all before it regressed out, times the pivot.
void eliminate(Triangle& matrix, std::size_t control, const BigInteger& last_pivot) {
    const BigInteger& pivot = matrix[control][control];
    for (std::size_t row = control + 1; row < matrix.size(); ++row) {
        for (std::size_t column = control + 1; column <= row; ++column) {
            BigInteger& entry = matrix[row][column];
            entry = (entry * pivot - matrix[row][control] * matrix[column][control]) / last_pivot;
        }
    }
}

}  // namespace

double mean_of(const Tally& tally) {
    StepCount sum = 0;
    for (const Bin& bin : tally.histogram) sum += StepCount{bin.steps} * bin.count;
    if (tally.binning) sum = tally.binning->times;
    // Where every T is equal, the division could round away from it.
    if (tally.histogram.size() == 1) {
        const std::uint64_t highest = tally.highest_in(tally.histogram.front());
        if (sum == StepCount{highest} * tally.finished) return static_cast<double>(highest);
    }
    return static_cast<double>(sum) / static_cast<double>(tally.finished);
}

double squared_deviations(const Tally& tally, double mean) {
    if (tally.binning) {
        const BigInteger sum = tally.binning->times;
        return ratio_of(big_of(tally.binning->squares) * tally.finished - sum * sum, tally.finished);
    }
    double squares = 0;
    for (const Bin& bin : tally.histogram) {
        const double deviation = static_cast<double>(bin.steps) - mean;
        squares += deviation * deviation * static_cast<double>(bin.count);
    }
    return squares;
}

Estimate plain_estimate(const Tally& tally, double confidence) {
    Estimate plain;
    Summary& summary = plain.summary;
    if (tally.finished == 0) return plain;

    const double mean = mean_of(tally);
    summary.mean = summary.plain_mean = summary.finished_mean = mean;
    if (tally.finished == 1) return plain;

    const auto samples = static_cast<double>(tally.finished);
    const double stddev = std::sqrt(squared_deviations(tally, mean) / (samples - 1));
    const double se = stddev / std::sqrt(samples);
    summary.stddev = stddev;
    summary.se = summary.plain_se = se;
    if (se > 0) summary.gain = 1;
    plain.set_half_width(student_factor(tally.finished, confidence) * se);
    return plain;
}

std::optional<Hindrance> hindrance_to_controls(const Point& point, std::uint64_t trials) {
    if (!traits_of(point).fair_coins) return Hindrance::unfair_coins;
    if (trials < fewest_fitted_trials) return Hindrance::few_trials;
    const double rarer_heading = std::min(point.start_clockwise, 1 - point.start_clockwise);
    if (rarer_heading == 0 || rarer_heading == 0.5) return std::nullopt;
    const double dissenters = static_cast<double>(trials) * locust_moments(point).mean * rarer_heading;
    return dissenters < fewest_dissenters ? std::optional(Hindrance::rare_chance) : std::nullopt;
}

std::optional<Hindrance> hindrance_to_controls(const Point& point, const Tally& tally) {
    if (const std::optional<Hindrance> foreseen = hindrance_to_controls(point, tally.finished)) return foreseen;
    const std::size_t products = products_in(row_width(point.until != Goal::local));
    if (tally.controls.trials() != tally.trials() || tally.controls.products.size() != products)
        return Hindrance::uncounted;
    const double rarest = traits_of(point).rarest_chance;
    const double firings = static_cast<double>(tally.steps) * locust_moments(point).mean * rarest;
    if (rarest < 1 && firings < fewest_firings && !is_one_fair_walk(point)) return Hindrance::rare_chance;
    return std::nullopt;
}

std::vector<double> column_means(const Point& point) {
    std::vector<double> means(row_width(point.until != Goal::local));
    // A fixed start's own controls are constant, and the fit drops them.
    if (!has_random_start(point)) return means;
    if (point.until != Goal::local) {
        const Moments locusts = locust_moments(point);
        means[GlobalColumn::locusts] = locusts.mean;
        means[GlobalColumn::squared_locusts] = locusts.variance + locusts.mean * locusts.mean;
        const double lean = 2 * point.start_clockwise - 1;
        means[GlobalColumn::headings] = lean * lean * (means[GlobalColumn::squared_locusts] - locusts.mean);
        return means;
    }
    const auto falling = [&](int order) { return point.k * track_falling_moment(point, order); };
    const double opposed = point.start_clockwise * (1 - point.start_clockwise);
    means[LocalColumn::pairs] = falling(2) * opposed;
    if (point.n <= longest_squared_track)
        means[LocalColumn::squared_pairs] =
            falling(4) * opposed * opposed + falling(3) * opposed + falling(2) * opposed;
    return means;
}

void apply_controls(Estimate& estimate, const Point& point, const Tally& tally, double confidence) {
    Summary& summary = estimate.summary;
    const Regression fit = regress(tally.controls, column_means(point));
    const double stddev = summary.stddev.value_or(0);
    const bool is_exact = tally.finished == tally.trials() && is_one_fair_walk(point);
    const double floor = is_exact ? 0 : unseen_trials * stddev * stddev;
    const auto trials = static_cast<double>(tally.trials());
    const double variance = std::max(fit.residual_squares, floor) / (trials - fit.rank - 1);
    const double se =
        std::sqrt(variance * (1 / trials + fit.leverage)) * (trials / static_cast<double>(tally.finished));
    const double sharpening = se > 0 ? summary.plain_se.value_or(0) / se : 0;
    summary.estimator = Estimator::controlled;
    summary.mean = fit.mean;
    summary.se = se;
    summary.gain = se > 0 ? std::optional(sharpening * sharpening) : std::nullopt;
    estimate.set_half_width(student_factor(tally.finished - fit.rank, confidence) * se);
    estimate.at_floor = fit.residual_squares < floor;
}

bool estimates_disagree(const Summary& summary) {
    // The difference is the part of the plain mean's error that the controls explain, so its spread is at most that.
    return std::abs(summary.mean.value_or(0) - summary.plain_mean.value_or(0)) >
           most_standard_errors_apart * summary.plain_se.value_or(0);
}

BigInteger big_of(const WideSum& sum) {
    return BigInteger(static_cast<__int128_t>(sum.high)) * (BigInteger(1) << 128) + BigInteger(sum.low);
}

Regression regress(const ControlSums& sums, std::span<const double> means) {
    Triangle matrix = equations_of(sums, means);
    const std::size_t time = matrix.size() - 2;
    const std::size_t offset = time + 1;
    Regression fit;
    BigInteger pivot = 1;
    for (std::size_t control = 0; control < time; ++control) {
        // In integers, dependence needs no tolerance, and near dependence costs no digit.
        if (matrix[control][control] <= 0) continue;
        eliminate(matrix, control, pivot);
        pivot = matrix[control][control];
        ++fit.rank;
    }
    const BigInteger trials = sums.trials();
    const BigInteger finished = big_of(sums.products[product_index(Column::finished, Column::one)]);
    const BigInteger times = big_of(sums.products[product_index(Column::time, Column::one)]);
    const BigInteger scale = (finished * pivot) << mean_bits;
    fit.mean = ratio_of(times * scale + matrix[offset][time], finished * scale);
    fit.residual_squares = ratio_of(matrix[time][time], trials * finished * finished * pivot);
    fit.leverage = ratio_of(-matrix[offset][offset], (trials * pivot) << (2 * mean_bits));
    return fit;
}

}  // namespace ringmarch::detail
