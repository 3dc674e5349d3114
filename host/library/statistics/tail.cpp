#include "statistics/tail.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <span>

#include "statistics/rounding.hpp"

namespace ringmarch::detail {
namespace {

constexpr double fewest_tail_trials = 50;
/// The tail must look exponential over this many times the trials that are fitted.
constexpr double tested_over_fitted = 4;
constexpr double most_standard_errors = 3;
/// The longest trial of an exponential tail passes ln(trials) by this, in units of 1 / rate, once in 1,100 times.
constexpr double most_overshoot = 7;

/// The first bin that at most `most` finished trials outlast.
std::size_t first_outlasted_by(const Tally& tally, double most) {
    std::uint64_t left = tally.finished;
    std::size_t index = 0;
    while (static_cast<double>(left -= tally.histogram[index].count) > most) ++index;
    return index;
}

/// The trials that outlast some step, as tosses of one coin: each period, a trial either ends or goes on.
struct Tosses {
    double endings = 0;
    double all = 0;

    [[nodiscard]] double chance() const { return endings / all; }
};

Tosses tosses_after(const Tally& tally, std::size_t index, double period) {
    const auto from = static_cast<double>(tally.highest_in(tally.histogram[index]));
    Tosses tosses;
    for (const Bin& bin : std::span(tally.histogram).subspan(index + 1)) {
        const double middle = static_cast<double>(bin.steps + tally.highest_in(bin)) / 2;
        tosses.endings += static_cast<double>(bin.count);
        tosses.all += static_cast<double>(bin.count) * (middle - from) / period;
    }
    return tosses;
}

/// Two segments that fill an even ring, for one, end only every second step.
double period_from(const Tally& tally, std::size_t index) {
    std::uint64_t period = 0;
    for (const Bin& bin : std::span(tally.histogram).subspan(index))
        period = std::gcd(period, bin.steps - tally.histogram[index].steps);
    return static_cast<double>(period);
}

/// Whether the chance of ending is the same in `fitted` as in the rest of `tested`.
bool has_one_chance(const Tosses& tested, const Tosses& fitted) {
    const Tosses earlier{tested.endings - fitted.endings, tested.all - fitted.all};
    const double variance = tested.chance() * (1 - tested.chance()) * (1 / earlier.all + 1 / fitted.all);
    return std::abs(earlier.chance() - fitted.chance()) <= most_standard_errors * std::sqrt(variance);
}

double widest_bin(const Tally& tally) {
    const std::uint64_t last = tally.histogram.back().steps;
    return static_cast<double>(tally.binning ? tally.binning->highest_beside(last) - last + 1 : 1);
}

}  // namespace

std::optional<Tail> tail_of(const Tally& tally) {
    if (tally.censored > 0 || tally.finished == 0) return std::nullopt;
    // A fixed share would keep the bias of the faster modes while its standard error shrank.
    const double most_fitted = portable(std::pow(static_cast<double>(tally.finished), 2.0 / 3)) / 2;
    const std::size_t start = first_outlasted_by(tally, most_fitted);
    if (start == 0) return std::nullopt;
    const std::size_t test_start = std::min(first_outlasted_by(tally, tested_over_fitted * most_fitted), start - 1);
    const double width = widest_bin(tally);
    const double period = width > 1 ? 1 : period_from(tally, test_start);
    const Tosses fitted = tosses_after(tally, start, period);
    if (fitted.endings < fewest_tail_trials || fitted.endings >= fitted.all) return std::nullopt;
    if (!has_one_chance(tosses_after(tally, test_start, period), fitted)) return std::nullopt;

    const double chance = fitted.chance();
    const double rate = portable(-std::log1p(-chance)) / period;
    const double furthest = static_cast<double>(tally.histogram.back().steps - tally.histogram[start].steps) - period;
    if (rate * furthest > portable(std::log(fitted.endings)) + most_overshoot) return std::nullopt;
    const double sampling = std::sqrt(chance / (fitted.all * (1 - chance))) / period;
    // Trials crowd the low end of a wide bin, and may all be even or odd.
    const double binning = width > 1 ? rate * rate * (rate * width * width / 12 + 0.5) : 0;
    return Tail{rate, std::sqrt(sampling * sampling + binning * binning)};
}

}  // namespace ringmarch::detail
