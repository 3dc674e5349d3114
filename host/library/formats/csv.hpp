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

/// Whether `write_summary_csv`, or `write_histograms_csv`, could have written this file.
bool is_summary_csv(const std::filesystem::path& path);
bool is_histograms_csv(const std::filesystem::path& path);

/// Whether `write_summary_csv` has a column of this name, for either kind of results.
bool is_summary_column(std::string_view name);

/// What a CSV holds in place of a cell that is too long.
std::string reference_to(std::string_view cell);
bool is_reference(std::string_view cell);

}  // namespace ringmarch::detail
