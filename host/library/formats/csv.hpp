#pragma once

#include <filesystem>

namespace ringmarch::detail {

/// Whether `write_summary_csv`, or `write_histograms_csv`, could have written this file.
bool is_summary_csv(const std::filesystem::path& path);
bool is_histograms_csv(const std::filesystem::path& path);

}  // namespace ringmarch::detail
