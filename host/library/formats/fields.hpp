#pragma once

/// What results say of each point, listed once: as keys of JSON, and as columns of CSV files and DataFrames.

#include "ringmarch/curves.hpp"
#include "ringmarch/formats.hpp"
#include "ringmarch/version.hpp"
#include "schema/labels.hpp"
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
inline PointFields pick(const PointFields& fields, std::string_view names) {
    return mapped(words_of(names), [&](std::string_view name) {
        return fields.at(std::ranges::find(fields, name, &PointField::name) - fields.begin());
    });
}

Json json_of(const PointFields& fields, const PointResult& result);

/// As JSON, with a list for each of those statistics; by default for all.
std::string curve_text(const Curve& curve, std::initializer_list<std::string_view> statistics = {});

/// Each column of `write_advice_csv`, as a list under its name.
Json advice_columns(const Advice& advice);

/// Excel holds no more in a cell, and Python's reader refuses four times as much.
inline constexpr std::size_t longest_cell = 32'767;
/// Of a layout that stands in many rows.
inline constexpr std::size_t longest_repeated_cell = 255;

/// The names of an object's fields, and their values, without a line end. A longer cell becomes a reference.
std::string csv_header(const Json& fields);
std::string csv_row(const Json& fields, std::size_t longest = longest_cell);

/// Whether `write_summary_csv` could have written this file with the labels of these results, or the first of them;
/// and the same for `write_histograms_csv`.
bool is_summary_csv(const fs::path& path, const Results& results);
bool is_histograms_csv(const fs::path& path);

/// Tells whether a name is a column of `write_summary_csv` for either kind of results, but for labels.
std::function<bool(std::string_view)> figure_test();

/// A label of our CSV as it was given.
std::string_view unguarded(std::string_view cell);

/// What a CSV holds in place of a cell that is too long.
std::string reference_to(std::string_view cell);
bool is_reference(std::string_view cell);

}  // namespace ringmarch::detail
