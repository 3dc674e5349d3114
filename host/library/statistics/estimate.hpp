#pragma once

/// The controlled estimate, with the guards that keep its interval honest. `docs/statistics.md` gives their reasons.

#include <cstdint>
#include <optional>
#include <vector>

#include "ringmarch/summary.hpp"

namespace ringmarch::detail {

/// A mean with its interval, before the rest of the summary is filled in.
struct Estimate {
    Summary summary;
    double student_half_width = 0;
    /// The residual is smaller than a few unseen trials could make it, and the interval is theirs.
    bool at_floor = false;

    /// Sets Student's interval about the summary's mean.
    void set_half_width(double half_width);
};

/// These two are of the finished trials, of which there must be one.
double mean_of(const Tally& tally);
double squared_deviations(const Tally& tally, double mean);

Estimate plain_estimate(const Tally& tally, double confidence);

/// Whether two finished trials differ in T.
bool has_spread(const Tally& tally);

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

}  // namespace ringmarch::detail
