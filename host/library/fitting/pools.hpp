#pragma once

/// A point's own trials give it errors that are small beside its standard error, but all of one sign. A fit averages
/// the noise away and not these, so near neighbours pool their trials.

#include "fitting/sample.hpp"

namespace ringmarch::detail {

/// Runs of near neighbours that have one estimator.
using Pool = std::vector<Sample*>;

/// Sets each sample's `spread` and `pool_mean`. By its own spread, a point that met a long trial would count for less.
/// Returns the pools of each estimator, ascending.
std::vector<std::vector<Pool>> pool_spreads(Samples& samples, const Parameter& x);

/// That, and their means. A controlled mean is off by a term in 1 / trials, since its slopes come from its own trials.
void pool_neighbours(Samples& samples, const Parameter& x);

}  // namespace ringmarch::detail
