#pragma once

/// What the trials that did not finish leave of a mean.

#include "ringmarch/summary.hpp"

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

}  // namespace ringmarch::detail
