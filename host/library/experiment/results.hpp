#pragma once

#include <vector>

#include "ringmarch/filter.hpp"
#include "ringmarch/results.hpp"
#include "store/record.hpp"
#include "store/store_reader.hpp"

namespace ringmarch::detail {

/// For a command that starts now on this machine. `engines` are those that run its trials, if any do.
HistoryEntry entry_for(std::string command, const std::string& engines, std::map<std::string, std::string> options);

/// In the order of their dates. What several stores have in common counts once.
std::vector<HistoryEntry> joined_histories(const std::vector<RunInfo>& stores);

/// A plot or a fit needs only the means, which take half the time.
enum class Summaries : std::uint8_t { whole, means };

/// Records as users see them: pooled by point, summarised, and with their warnings.
/// By default a point's estimator is `controlled` if any of its records has it so.
Results results_from(std::vector<Record> records, const RunInfo& info, std::optional<Estimator> estimator = {},
                     const std::vector<double>& quantiles = {}, Summaries summaries = Summaries::whole);

/// What `load` does.
Results load_store(const std::filesystem::path& store, std::optional<double> confidence,
                   std::optional<Estimator> estimator, const std::vector<double>& quantiles, const Filter& where,
                   Summaries summaries);

}  // namespace ringmarch::detail
