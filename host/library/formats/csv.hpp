#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace ringmarch::detail {

/// Whether `write_summary_csv`, or `write_histograms_csv`, could have written this file.
bool is_summary_csv(const std::filesystem::path& path);
bool is_histograms_csv(const std::filesystem::path& path);

/// Whether `write_summary_csv` has a column of this name, for either kind of results.
bool is_summary_column(std::string_view name);

/// What a CSV holds in place of a cell that is too long.
std::string reference_to(std::string_view cell);
bool is_reference(std::string_view cell);

}  // namespace ringmarch::detail
