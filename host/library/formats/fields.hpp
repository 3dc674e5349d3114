#pragma once

/// What results say of each point, listed once: as keys of JSON, and as columns of CSV files and DataFrames.

#include <functional>
#include <string>
#include <vector>

#include "ringmarch/curves.hpp"
#include "ringmarch/fit.hpp"
#include "ringmarch/results.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// What a column holds, for readers that give it a type.
enum class FieldType : std::uint8_t { real, count, count_or_null, seed_or_null, seeds, text };

struct PointField {
    std::string name;
    FieldType type;
    std::function<Json(const PointResult&)> of;
};
using PointFields = std::vector<PointField>;

/// The columns of a table, but for labels. Where a point has several rows, the `varying` ones differ among them.
struct TableFields {
    PointFields before;
    std::vector<std::string> varying{};
    PointFields after{};
};

/// A row for each point; for each step and curve of a point; and for each bin of its histogram.
TableFields summary_fields(const Results& results);
TableFields reading_fields(const Results& results);
TableFields histogram_fields(const Results& results);

/// The statistics of a reading, in their order among the varying columns.
inline constexpr auto reading_statistics =
    std::to_array<std::pair<const char*, std::optional<double> Reading::*>>({{"mean", &Reading::mean},
                                                                             {"se", &Reading::se},
                                                                             {"ci_low", &Reading::ci_low},
                                                                             {"ci_high", &Reading::ci_high},
                                                                             {"stddev", &Reading::stddev}});

/// The keys of a point in `write_json`. Long lists are `LongList`s.
PointFields json_fields(const Results& results);
/// Those of the `names`, which spaces set apart, in that order.
PointFields pick(const PointFields& fields, std::string_view names);
Json json_of(const PointFields& fields, const PointResult& result);

/// As JSON, with a list for each of those statistics; by default for all.
std::string curve_text(const Curve& curve, std::initializer_list<std::string_view> statistics = {});

/// Each column of `write_advice_csv`, as a list under its name.
Json advice_columns(const Advice& advice);

}  // namespace ringmarch::detail
