#pragma once

#include <functional>
#include <map>
#include <memory>
#include <vector>

#include "store/store_reader.hpp"
#include "system/files.hpp"
#include "system/folder_lock.hpp"

namespace ringmarch::detail {

/// The one writer of a folder. A save adds to the journal and then replaces the manifest, so that a kill or a
/// full disk at any moment leaves the last save whole.
class StoreWriter {
  public:
    /// Creates and locks the folder. Changes no result.
    explicit StoreWriter(std::filesystem::path folder);
    StoreWriter(const StoreWriter&) = delete;
    StoreWriter& operator=(const StoreWriter&) = delete;
    /// If nothing was saved, it removes the lock and the folders that it created.
    ~StoreWriter();

    /// What the folder holds; no records if it is new. Throws `InputError` as `read_store` does.
    Store load();

    /// Starts a new journal with all the records.
    void rewrite(const RunInfo& info, const std::vector<Record>& records);
    /// Replaces records of the last `rewrite`, by index.
    void update(const RunInfo& info, const std::map<std::size_t, const Record*>& changed);
    /// Whether the journal is mostly lines that later ones have replaced.
    [[nodiscard]] bool is_bloated() const;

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
