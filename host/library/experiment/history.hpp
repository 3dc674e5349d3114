#pragma once

#include "store/manifest.hpp"

namespace ringmarch::detail {

/// For a command that starts now on this machine. `engines` are those that run its trials, if any do.
HistoryEntry entry_for(std::string command, const std::string& engines, std::map<std::string, std::string> options);

/// In the order of their dates. What several stores have in common counts once.
std::vector<HistoryEntry> joined_histories(const std::vector<RunInfo>& stores);

}  // namespace ringmarch::detail
