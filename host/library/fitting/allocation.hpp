#pragma once

/// The cheapest measurements that bring a fit's error everywhere below a bound.

#include <vector>

#include "fitting/least_squares.hpp"

namespace ringmarch::detail {

/// A place where the fitted function can be measured again.
struct Offer {
    Noisy fitted;
    double price = 0;  ///< Of a unit of weight there, which is one over a measurement's variance.
};

/// The weight to buy of each offer, so that no estimate among those `watched` has an error above `most_se`, as some
/// now do. The offers are in the order of their places. They must be enough to fix the fit alone, or this may fall
/// short.
std::vector<double> cheapest_weights(const std::vector<Offer>& offers, const std::vector<Noisy>& watched,
                                     double most_se);

}  // namespace ringmarch::detail
