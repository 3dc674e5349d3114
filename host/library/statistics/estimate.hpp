#pragma once

/// The least-squares fit of T to the controls.
/// From a tally to the mean of T with its interval, and to the trials and the step limit that a point needs.

#include "model/prepared_point.hpp"
#include "model/traits.hpp"
#include "model/validation.hpp"
#include "statistics/distributions.hpp"
#include "text/exact_number.hpp"

namespace ringmarch::detail {

BigInteger big_of(const WideSum& sum);

/// For a number that fits.
inline WideSum wide_of(const BigInteger& number) {
    const BigInteger size = abs(number);
    const WideSum sum{static_cast<__uint128_t>(size & BigInteger(~__uint128_t{0})),
                      static_cast<__uint128_t>(size >> 128)};
    return number < 0 ? -sum : sum;
}

struct Regression {
    double mean = 0;              ///< Of T over the finished trials, corrected.
    double residual_squares = 0;  ///< 0 only if the fit is perfect.
    /// How far the controls' averages lie from their means, against their spread. It is about the rank over N².
    double leverage = 0;
    int rank = 0;  ///< The controls that are neither constant nor made up of others.
};

/// `means` has the true mean of each column. Some trial must have finished.
Regression regress(const ControlSums& sums, std::span<const double> means);

/// A mean with its interval, before the rest of the summary is filled in.
struct Estimate {
    Summary summary;
    double student_half_width = 0;
    /// The residual is smaller than a few unseen trials could make it, and the interval is theirs.
    bool at_floor = false;

    /// Sets Student's interval about the summary's mean.
    void set_half_width(double half_width) {
        const double mean = summary.mean.value_or(0);
        student_half_width = half_width;
        summary.ci_low = std::max(mean - half_width, 0.0);
        summary.ci_high = std::max(mean + half_width, 0.0);
    }
};

/// These two are of the finished trials, of which there must be one.
double mean_of(const Tally& tally);
double squared_deviations(const Tally& tally, double mean);

Estimate plain_estimate(const Tally& tally, double confidence);

/// Whether two finished trials differ in T.
inline bool has_spread(const Tally& tally) {
    return tally.histogram.size() > 1 || (tally.finished > 1 && squared_deviations(tally, mean_of(tally)) > 0);
}

// The controlled estimate, with the guards that keep its interval honest. `docs/statistics.md` gives their reasons.

inline constexpr std::uint64_t fewest_fitted_trials = 500;

/// Why the plain estimate stands in.
enum class Hindrance : std::uint8_t {
    unfair_coins,  ///< The means of the controls are not known.
    uncounted,     ///< Some trials lack their controls.
    few_trials,    ///< Fewer than `fewest_fitted_trials` finished.
    rare_chance    ///< A chance of the rules is so near 0 or 1 that the trials have hardly met it.
};

std::optional<Hindrance> hindrance_to_controls(const Point& point, const Tally& tally);
/// As far as that is known beforehand, if so many trials finish.
std::optional<Hindrance> hindrance_to_controls(const Point& point, std::uint64_t trials);

/// The true mean of each column of the point's rows, where it is a control that varies.
std::vector<double> column_means(const Point& point);

/// Turns a plain estimate into the controlled one. Nothing may hinder that.
void apply_controls(Estimate& estimate, const Point& point, const Tally& tally, double confidence);

/// Whether the controlled mean is further from the plain one than chance allows.
bool estimates_disagree(const Summary& summary);

/// The mean and its interval as results give them: by this estimator where it can be used, and with the allowance for
/// rare long trials.
Estimate estimate(const Point& point, const Tally& tally, Estimator estimator, double confidence);

/// That, and all else that is read from the histogram.
Summary summary_of(const Point& point, const Tally& tally, Estimator estimator, double confidence);

// What the trials that did not finish leave of a mean.

/// What the trials that did not finish are taken for.
struct Unfinished {
    bool are_cut_short = false;  ///< Some may only be slow, so the mean of the others is too low.
    bool are_typical = false;    ///< Most trials can never finish, so the mean of the others is that of an odd few.
    bool may_be_endless = true;  ///< A censored trial may be one that can never finish.
    bool may_have_lost = false;  ///< Even most trials may be so, as they lose to the other heading.
    std::uint64_t step_limit = 0;

    [[nodiscard]] bool leave_a_mean() const { return !are_cut_short && !are_typical; }
};

Unfinished unfinished_of(const Point& point, const Tally& tally);
/// Where the point is not known.
Unfinished unfinished_of(const Tally& tally);

/// A summary with no mean. Where trials were cut short, it has a lower confidence limit for it.
Summary summary_without_mean(const Unfinished& unfinished, const Tally& tally, double confidence);

/// Sets the intervals of `never` and `clockwise`, with room for whatever the censored trials would have come to.
void add_shares(Summary& summary, const Unfinished& unfinished, const Tally& tally, double confidence);
/// That for `never` alone, which needs a trial.
Interval never_interval(const Unfinished& unfinished, const Tally& tally, double confidence);

// Room in an interval for trials that are too rare to have been met. `docs/statistics.md` gives the reasons.

/// A side of an interval grows from h to sqrt(h² + extra), but only if that widens the whole by over a tenth.
inline constexpr double least_extra_share = 1.2 * 1.2 - 1;

inline bool is_worth_adding(double extra, double half_width) {
    return extra > least_extra_share * half_width * half_width;
}

/// Widens Student's interval where it could well miss, and then sets the summary's `doubt`.
void allow_for_unmet_trials(Estimate& estimate, const Point& point, const Tally& tally, double confidence);

inline constexpr auto all_doubt_causes =
    std::to_array({Doubt::Cause::small_p, Doubt::Cause::large_p, Doubt::Cause::small_r, Doubt::Cause::large_r,
                   Doubt::Cause::long_track, Doubt::Cause::lopsided, Doubt::Cause::outliers, Doubt::Cause::no_spread,
                   Doubt::Cause::reversals, Doubt::Cause::backing});

std::string_view cause_in_words(Doubt::Cause cause);

/// Throws `ParameterError` about `quantiles`.
void require_quantiles(std::span<const double> shares);

// When a point has enough trials for a precision. The rule looks only at the tally of all trials below a
// checkpoint, so it decides the same on every machine and after any interruption.

/// How many trials a point gets.
struct Demand {
    std::uint64_t trials = 0;  ///< With a precision, only a cap.
    std::optional<double> precision;
    double confidence = 0.95;
    Estimator estimator = Estimator::plain;  ///< In a record, never `automatic`.

    bool operator==(const Demand&) const = default;
};

/// The first of 1024, 1280, 1536, 1792, 2048, 2560 and so on, four to each doubling, that is at least `trials`.
std::uint64_t checkpoint_from(std::uint64_t trials);

/// The first past `trials`, or the demand's cap if that comes sooner.
inline std::uint64_t checkpoint_after(std::uint64_t trials, const Demand& demand) {
    return std::min(checkpoint_from(trials + 1), demand.trials);
}

enum class Verdict : std::uint8_t { go_on, precise, capped, no_mean, all_equal };

/// For a demand with a precision.
Verdict judge_precision(const Point& point, const Tally& tally, const Demand& demand);

/// The checkpoint to run to after `go_on`.
std::uint64_t next_checkpoint(const Point& point, const Tally& tally, const Demand& demand);

/// A guess at the trials that the precision will take in all, for progress reports only; 0 if there is none.
double likely_trials(const Point& point, const Tally& tally, const Demand& demand);
/// The checkpoint that goes with that guess; 0 while the guess may be far too high.
std::uint64_t likely_last_checkpoint(const Point& point, const Tally& tally, const Demand& demand);

/// Finds a point's default step limit where no formula can. It runs a few trials under ever higher limits, until they
/// all end or the next limit would cost too much. It goes by counts and a seed of its own, so the limit depends on
/// nothing but the point.
class Pilot {
  public:
    static constexpr std::uint64_t seed = 0;
    static constexpr TrialRange trials{0, 64};

    /// For a point that `needs_pilot`.
    explicit Pilot(Point point);

    [[nodiscard]] bool is_done() const { return is_done_; }
    /// With the limit to try next, or once it is done with the one that it found.
    [[nodiscard]] const Point& point() const { return point_; }
    /// Takes the tally of the `trials` at that point.
    void take(const Tally& tally);

  private:
    /// Whether the censored trials of `tally` could go on to `limit`, and so could a rare trial of the run.
    [[nodiscard]] bool can_afford(const Tally& tally, std::uint64_t limit) const;

    void conclude(std::uint64_t limit) {
        point_.max_steps = std::max(limit, least_limit_);
        is_done_ = true;
    }

    Point point_;
    std::uint64_t least_limit_;
    double step_work_;
    bool is_done_ = false;
};

}  // namespace ringmarch::detail
