#pragma once

/// The least-squares fit of T to the controls.

#include <span>

#include "ringmarch/tally.hpp"
#include "text/exact_number.hpp"

namespace ringmarch::detail {

BigInteger big_of(const WideSum& sum);
/// For a number that fits.
WideSum wide_of(const BigInteger& number);

struct Regression {
    double mean = 0;              ///< Of T over the finished trials, corrected.
    double residual_squares = 0;  ///< 0 only if the fit is perfect.
    /// How far the controls' averages lie from their means, against their spread. It is about the rank over N².
    double leverage = 0;
    int rank = 0;  ///< The controls that are neither constant nor made up of others.
};

/// `means` has the true mean of each column. Some trial must have finished.
Regression regress(const ControlSums& sums, std::span<const double> means);

}  // namespace ringmarch::detail
