#pragma once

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

}  // namespace ringmarch::detail
