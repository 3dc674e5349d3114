#pragma once

#include <string>
#include <string_view>

#include "ringmarch/fit.hpp"

namespace ringmarch::detail {

/// A `Chart` for the Python package, whose results may be a pickle or some rows of a DataFrame, and so come as JSON.
/// `_charts.py` has the types of both texts. Throws `InputError` if the points do not suit that kind of chart.
std::string chart_json(std::string_view request);

/// The list of the panels of a fit.
std::string charts_json(const Fit& fitted);

}  // namespace ringmarch::detail
