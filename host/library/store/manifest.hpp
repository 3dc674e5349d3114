#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/history.hpp"
#include "schema/experiment_kind.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {

/// That of every store that is written. All earlier ones are read.
inline constexpr int store_format = 4;

/// How the results came about. None of it changes a tally.
struct RunInfo {
    double confidence = 0.95;
    std::string backend;
    double seconds = 0;
    std::map<std::string, std::string> options;  ///< Of the last run, as the user wrote them.
    std::vector<HistoryEntry> history{};
};

/// The part of a journal that counts. Bytes past it are the remains of an unfinished save.
struct JournalExtent {
    std::uint64_t generation = 0;
    std::uint64_t bytes = 0;
    std::uint32_t checksum = 0;
};

/// The small file whose replacement commits a save.
struct Manifest {
    RunInfo info;
    JournalExtent journal;
    ExperimentKind kind = ExperimentKind::times;
};

std::filesystem::path manifest_path(const std::filesystem::path& folder);
std::filesystem::path journal_path(const std::filesystem::path& folder, std::uint64_t generation);
/// Where a new store's journal waits until the first manifest is in place.
std::filesystem::path first_journal_path(const std::filesystem::path& folder, std::uint64_t generation);
bool is_journal(const std::filesystem::path& path);

Json history_json(const std::vector<HistoryEntry>& history);

std::string manifest_text(const Manifest& manifest);

/// Throws `InputError` for another format or stream, and some other exception if it is damaged.
Manifest parse_manifest(std::string_view text);

}  // namespace ringmarch::detail
