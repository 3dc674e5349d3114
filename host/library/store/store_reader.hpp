#pragma once

#include <istream>
#include <vector>

#include "store/manifest.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

inline constexpr const char* summary_name = "summary.csv";
inline constexpr const char* histograms_name = "histograms.csv";

/// Whether a store keeps results under this file's name.
bool has_store_name(const std::filesystem::path& path);

/// Whether this is a folder that no save has reached, as that of a job that was killed early.
bool is_unstarted(const std::filesystem::path& folder);

struct Store {
    Manifest manifest;
    std::vector<Record> records;
};

/// The last whole save, even while a run is writing. Throws `InputError` if the folder holds no store,
/// or one that is damaged, newer or of another stream.
Store read_store(const std::filesystem::path& folder);

/// The same for its manifest alone.
Manifest read_manifest(const std::filesystem::path& folder);

/// The bytes of the manifest; empty if there is none.
std::string read_manifest_text(const std::filesystem::path& folder);

/// The line of a journal that sets the record at `index`.
std::string journal_line(std::size_t index, const Record& record);

/// Later lines replace earlier ones of the same index. Throws some `std::exception` if it is damaged.
std::vector<Record> read_journal(std::istream& journal, const JournalExtent& extent);

}  // namespace ringmarch::detail
