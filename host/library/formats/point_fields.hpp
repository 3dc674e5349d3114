#pragma once

#include <array>
#include <utility>

#include "ringmarch/curves.hpp"
#include "ringmarch/results.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// The fields of a point in JSON and in CSV. After the first group, JSON has the histogram and CSV the point's number.
/// The quantiles come before the last, as a list in JSON and as columns in CSV.
Json first_fields_of(const PointResult& result);
Json later_fields_of(const PointResult& result);
Json last_fields_of(const PointResult& result);

/// The statistics of a reading by name, in JSON and in CSV.
inline constexpr auto reading_fields =
    std::to_array<std::pair<const char*, std::optional<double> Reading::*>>({{"mean", &Reading::mean},
                                                                             {"se", &Reading::se},
                                                                             {"ci_low", &Reading::ci_low},
                                                                             {"ci_high", &Reading::ci_high},
                                                                             {"stddev", &Reading::stddev}});

/// As a `LongList`.
Json histogram_json(const Tally& tally);
/// As JSON, with a list for each of those statistics; by default for all.
std::string curve_text(const Curve& curve, std::initializer_list<std::string_view> statistics = {});

/// All the fields of an observed point in JSON, with `LongList`s. Each curve has a list for each statistic, in the
/// order of the steps.
Json observed_fields_of(const PointResult& result, double confidence);

}  // namespace ringmarch::detail
