#pragma once

/// One writer for a folder, among processes on any number of nodes.
///
/// An `fcntl` lock is quick and ends with its process, but some file systems have none, or keep it within a node. So
/// the holder also has a *claim*, which needs only a rename: a folder of its own inside a shared one, in which it gives
/// a sign of life every second. A claim that has fallen silent is deleted by the next writer. Its holder may merely
/// have been asleep, so it drafts every file inside the claim; with that gone, it can put none in place.

#include <filesystem>
#include <future>
#include <optional>
#include <string>

#include "system/basics.hpp"

namespace ringmarch::detail {

inline constexpr const char* lock_name = "lock";

class FolderLock : Pinned {
  public:
    /// Takes up to ten seconds if another node has left a claim. Throws `std::system_error` if it cannot write.
    explicit FolderLock(const std::filesystem::path& folder);
    ~FolderLock() { release(); }

    /// False if another writer has the folder, or has taken it over since.
    [[nodiscard]] bool is_held() const;
    /// Where to draft files.
    [[nodiscard]] const std::filesystem::path& claim() const { return claim_; }
    /// The node whose silent claim this one took over, if any.
    [[nodiscard]] const std::optional<std::string>& silent_node() const { return silent_node_; }

  private:
    [[nodiscard]] bool lock_file() const;
    void take_claim(const std::filesystem::path& claims);
    bool is_abandoned(const std::filesystem::path& claim);
    void release();

    int descriptor_;
    std::filesystem::path claim_;
    std::optional<std::string> silent_node_;
    std::promise<void> released_;
    std::future<void> pulse_;
};

}  // namespace ringmarch::detail
