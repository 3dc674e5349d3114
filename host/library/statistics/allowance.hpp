#pragma once

/// What the trials that did not finish leave of a mean.
/// Room in an interval for trials that are too rare to have been met. `docs/statistics.md` gives the reasons.

#include <string_view>

#include "ringmarch/summary.hpp"
#include "statistics/estimate.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
