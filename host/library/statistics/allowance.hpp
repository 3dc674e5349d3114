#pragma once

/// Room in an interval for trials that are too rare to have been met. `docs/statistics.md` gives the reasons.

#include <string_view>

#include "statistics/plain.hpp"

namespace ringmarch::detail {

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
