#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <istream>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/history.hpp"
#include "schema/kinds.hpp"
#include "store/record.hpp"
#include "system/basics.hpp"
#include "system/files.hpp"
#include "system/folder_lock.hpp"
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

inline std::filesystem::path manifest_path(const std::filesystem::path& folder) { return folder / "store.json"; }
std::filesystem::path journal_path(const std::filesystem::path& folder, std::uint64_t generation);

/// Where a new store's journal waits until the first manifest is in place.
inline std::filesystem::path first_journal_path(const std::filesystem::path& folder, std::uint64_t generation) {
    return journal_path(folder, generation) += ".0.ringmarch-draft";
}

bool is_journal(const std::filesystem::path& path);

Json history_json(const std::vector<HistoryEntry>& history);

std::string manifest_text(const Manifest& manifest);

/// Throws `InputError` for another format or stream, and some other exception if it is damaged.
Manifest parse_manifest(std::string_view text);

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

/// The one writer of a folder. A save adds to the journal and then replaces the manifest, so that a kill or a
/// full disk at any moment leaves the last save whole.
class StoreWriter : Pinned {
  public:
    /// Creates and locks the folder. Changes no result.
    explicit StoreWriter(std::filesystem::path folder);
    /// If nothing was saved, it removes the lock and the folders that it created.
    ~StoreWriter();

    /// What the folder holds; no records if it is new. Throws `InputError` as `read_store` does.
    Store load();

    /// Starts a new journal with all the records.
    void rewrite(const RunInfo& info, const std::vector<Record>& records);

    /// Replaces records of the last `rewrite`, by index.
    void update(const RunInfo& info, const std::map<std::size_t, const Record*>& changed) {
        guard([&] {
            commit(info,
                   append(OutputFile(journal_path(folder_, journal_.generation), journal_.bytes), journal_, changed));
        });
    }

    /// Whether the journal is mostly lines that later ones have replaced.
    [[nodiscard]] bool is_bloated() const {
        constexpr std::size_t slack = 1 << 20;
        return journal_.bytes > 3 * std::reduce(line_bytes_.begin(), line_bytes_.end()) + slack;
    }

    [[nodiscard]] const std::filesystem::path& folder() const { return folder_; }
    [[nodiscard]] const FolderLock& lock() const { return *lock_; }

  private:
    /// Runs a save, unless the folder is another's by now.
    void guard(const std::function<void()>& save) const;
    JournalExtent append(OutputFile file, JournalExtent journal, const std::map<std::size_t, const Record*>& records);
    void commit(const RunInfo& info, const JournalExtent& journal);

    std::filesystem::path folder_;
    std::vector<std::filesystem::path> created_;  ///< The innermost first; none once a save has begun.
    std::unique_ptr<FolderLock> lock_;
    std::string manifest_text_;
    JournalExtent journal_;
    ExperimentKind kind_ = ExperimentKind::times;
    std::vector<std::size_t> line_bytes_;
};

}  // namespace ringmarch::detail
