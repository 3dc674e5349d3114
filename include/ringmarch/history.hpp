#pragma once

/// How a store was made.

#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace ringmarch {

/// One run or merge that added trials to a store. What is not known is empty: an old store kept only the
/// version, backend and options of the last run.
struct HistoryEntry {
    std::string date;     ///< Of its start, such as "2026-03-01T09:30:00Z".
    std::string command;  ///< The `command` of its `Experiment` or `Merge`.
    std::string version;
    std::string commit;
    std::string hardware;
    std::map<std::string, std::string> options;  ///< The `notes` of its `Experiment`.

    auto operator<=>(const HistoryEntry&) const = default;
};

/// The oldest first; after a merge, those of all its sources. Throws `InputError` as `load` does.
std::vector<HistoryEntry> history_of(const std::filesystem::path& store);

}  // namespace ringmarch
