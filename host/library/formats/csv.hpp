#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "text/json.hpp"

namespace ringmarch::detail {

/// Excel holds no more in a cell, and Python's reader refuses four times as much.
inline constexpr std::size_t longest_cell = 32'767;
/// Of a layout that stands in many rows.
inline constexpr std::size_t longest_repeated_cell = 255;

/// The names of an object's fields, and their values, without a line end. A longer cell becomes a reference.
std::string csv_header(const Json& fields);
std::string csv_row(const Json& fields, std::size_t longest = longest_cell);

/// Whether `write_summary_csv` could have written this file with the labels of these results, or the first of them;
/// and the same for `write_histograms_csv`.
bool is_summary_csv(const std::filesystem::path& path, const Results& results);
bool is_histograms_csv(const std::filesystem::path& path);

/// The columns of `write_summary_csv` for either kind of results, but for labels.
class SummaryColumns {
  public:
    SummaryColumns();
    [[nodiscard]] bool has(std::string_view name) const;

  private:
    std::string names_;
};

/// A label of our CSV as it was given.
std::string_view unguarded(std::string_view cell);

/// What a CSV holds in place of a cell that is too long.
std::string reference_to(std::string_view cell);
bool is_reference(std::string_view cell);

}  // namespace ringmarch::detail
