#pragma once

/// From a tally to the mean time to consensus, T, its quantiles and their intervals.

#include <array>
#include <span>

#include "ringmarch/estimator.hpp"
#include "ringmarch/point.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch {

/// A confidence interval.
struct Interval {
    double low = 0;
    double high = 0;
};

/// Clopper and Pearson's, for the chance behind `count` of `trials`. It covers at least as often as `confidence` says.
/// Throws `InputError` for a bad confidence, for no trials, and for a count above them.
Interval interval_of_share(std::uint64_t count, std::uint64_t trials, double confidence = 0.95);

/// The smallest T by which `share` of all trials have finished. A field is empty where unfinished trials hide it, and
/// `ci_high` also where the trials are too few to bound it.
struct Quantile {
    double share = 0;
    std::optional<std::uint64_t> steps{};  ///< With a resolution, the highest T of its bin.
    std::optional<std::uint64_t> ci_low{};
    std::optional<std::uint64_t> ci_high{};
};

inline constexpr std::array<double, 3> default_quantiles{0.5, 0.9, 0.99};
inline constexpr std::size_t max_quantiles = 1000;

/// One for each share. Throws `InputError` unless the shares and the confidence lie strictly between 0 and 1.
std::vector<Quantile> quantiles_of(const Tally& tally, std::span<const double> shares, double confidence = 0.95);

/// Among the slowest finished trials, the share with T > t falls like exp(-rate t).
struct Tail {
    double rate = 0;
    double se = 0;
};

/// Why the interval for a mean is wider than Student's.
struct Doubt {
    enum class Cause : std::uint8_t {
        small_p,     ///< A rare trial may wait long for an erratic locust,
        large_p,     ///< for one that is not erratic,
        small_r,     ///< for a stall,
        large_r,     ///< for a locust that does not stall,
        long_track,  ///< or for two locusts to meet.
        lopsided,    ///< A small minority may, rarely, draw level, which takes long to settle.
        outliers,    ///< A few trials carry most of the spread.
        no_spread,   ///< Every T so far is equal, and nothing proves that the next must be.
        reversals,   ///< A rare trial may have to wait for reversals, or to outlast them.
        backing,     ///< It may have to win against backing.
    };

    Cause cause = Cause::outliers;
    std::uint64_t trials = 0;    ///< About how many trials in all would settle it.
    bool may_need_more = false;  ///< These trials give no estimate of that, so `trials` is only the next number to try.
};

/// The `doubtful` of the result formats. It holds no comma.
std::string describe(const Doubt& doubt);

/// Statistics of the stopping time T. A field is empty where it is undefined, or has no honest estimate.
struct Summary {
    /// Over the trials that finish, like the next four. Empty if the step limit cut some short, or if most never
    /// finish.
    std::optional<double> mean;
    std::optional<double> stddev;
    std::optional<double> se;  ///< The standard error of the mean.
    /// With `ci_high`, the interval for the mean. Alone, where trials were cut short, a lower confidence limit.
    std::optional<double> ci_low;
    std::optional<double> ci_high;
    /// Over all trials, like `q90` and `q99`; empty where unfinished trials hide it. With a resolution, the highest T
    /// of its bin.
    std::optional<std::uint64_t> median;
    std::optional<std::uint64_t> q90;
    std::optional<std::uint64_t> q99;

    Estimator estimator = Estimator::plain;  ///< That gave the mean, `se` and the interval.
    std::optional<double> plain_mean{};
    std::optional<double> plain_se{};
    std::optional<double> gain{};  ///< How many times more trials the plain estimator needs for this `se`.

    std::optional<Doubt> doubt{};           ///< Without one, the interval for the mean is Student's.
    std::vector<Quantile> quantiles{};      ///< The `default_quantiles`, unless others were asked for.
    std::optional<Interval> never{};        ///< For that share of all trials. Censored ones may count in it.
    std::optional<Interval> clockwise{};    ///< For that share of the finished ones.
    std::optional<Tail> tail{};             ///< Empty where the tail is too thin, censored or not exponential.
    std::optional<double> finished_mean{};  ///< The plain mean of the trials that finished, whenever any did.
};

/// By the plain estimator, as `run` gives it for this tally of `point`.
/// Throws `InputError` for a bad point, and unless `confidence` lies strictly between 0 and 1.
Summary summarise_plain(const Point& point, const Tally& tally, double confidence = 0.95);

/// By the controlled estimator, if all the trials have controls and they are enough for the fit; otherwise the same.
Summary summarise_controlled(const Point& point, const Tally& tally, double confidence = 0.95);

/// Whether the controlled estimator can be had at this valid point. It needs fair conflicts and no reversal.
bool has_known_controls(const Point& point);

/// For a tally whose point is not known. The interval is Student's, with no allowance for rare long trials.
/// There is no mean if any trial was censored, or if most did not finish.
Summary summarise(const Tally& tally, double confidence = 0.95);

/// Whether less than half of the trials finished.
inline bool is_mostly_unfinished(const Tally& tally) { return 2 * tally.finished < tally.trials(); }

}  // namespace ringmarch
