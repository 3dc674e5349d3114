#pragma once

/// Files and paths. Nothing here loses a file, or passes over a failure to write.

#include <future>
#include <system_error>

#include "ringmarch/sink.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// CRC-32. `before` is that of the bytes that came before.
std::uint32_t checksum_of(std::string_view bytes, std::uint32_t before = 0);

inline constexpr unsigned anyone_by_umask = 0666;

/// A whole file or pipe, or its first `most_bytes`. If it cannot be read, nothing, and `failure` says why.
std::string read_bytes(const fs::path& path, std::error_code& failure,
                       std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

/// Throws `std::system_error` with the file's name and `errno`.
[[noreturn]] void fail_writing(const fs::path& path);

/// A descriptor for writing a file that was not there; or -1, and `errno` says why.
int create_file(const fs::path& path);

/// Buffered writing in which every failure throws, with the file's name and the cause.
class OutputFile : Pinned {
  public:
    /// Creates the file, or keeps its first `kept_bytes` and goes on after them.
    explicit OutputFile(fs::path path, std::uint64_t kept_bytes = 0);
    /// Takes over what `open` returned. Errors speak of `name`.
    OutputFile(int descriptor, fs::path name);
    ~OutputFile();

    void write(std::string_view text);
    void flush();
    /// Returns once the bytes are on the disk, or on the server of a network file system.
    void sync();

  private:
    [[noreturn]] void fail() const { fail_writing(path_); }

    fs::path path_;
    int descriptor_;
    std::string buffer_;
};

/// A path as a user wrote it where no shell saw it: a leading `~` or `~user` becomes that home folder.
/// Throws `InputError`, with the reason alone, for one that names nothing or was likely meant otherwise.
fs::path meant_path(const fs::path& written);
/// The same, with a `ParameterError` that names `parameter`.
fs::path parameter_path(const char* parameter, const fs::path& written);

/// The absolute path past every link, also a link to a file that is yet to be made.
fs::path resolved(const fs::path& path);

/// Whether both name one regular file, under any spelling or link.
bool is_same_file(const fs::path& one, const fs::path& other);

struct NewFile {
    fs::path path;
    int descriptor = -1;  ///< Open for writing.
};

/// Creates `path.1.ending`, or the next such name that is free.
NewFile create_beside(const fs::path& path, std::string_view ending);

/// Whatever happens, the file is afterwards the old one or the whole new one. No other file is touched. The draft lies
/// in the folder `drafts`, or by default beside the file.
void replace_file(const fs::path& path, const std::function<void(const Sink&)>& write, const fs::path& drafts = {});

/// Renames `from`, which takes the permissions of the file that it replaces.
void move_into_place(const fs::path& from, const fs::path& path);

/// The file that `path` was to replace, if it is a draft that a killed `replace_file` left; otherwise empty.
fs::path drafted_file(const fs::path& path);

/// Renames a file that is someone's work to a free `.bak` name. Returns words that say so.
std::string keep_aside(const fs::path& path);

// One writer for a folder, among processes on any number of nodes.
//
// An `fcntl` lock is quick and ends with its process, but some file systems have none, or keep it within a node. So
// the holder also has a *claim*, which needs only a rename: a folder of its own inside a shared one, in which it gives
// a sign of life every second. A claim that has fallen silent is deleted by the next writer. Its holder may merely
// have been asleep, so it drafts every file inside the claim; with that gone, it can put none in place.

inline constexpr const char* lock_name = "lock";

class FolderLock : Pinned {
  public:
    /// Takes up to ten seconds if another node has left a claim. Throws `std::system_error` if it cannot write.
    explicit FolderLock(const fs::path& folder);
    ~FolderLock() { release(); }

    /// False if another writer has the folder, or has taken it over since.
    [[nodiscard]] bool is_held() const;
    /// Where to draft files.
    [[nodiscard]] const fs::path& claim() const { return claim_; }
    /// The node whose silent claim this one took over, if any.
    [[nodiscard]] const std::optional<std::string>& silent_node() const { return silent_node_; }

  private:
    [[nodiscard]] bool lock_file() const;
    void take_claim(const fs::path& claims);
    bool is_abandoned(const fs::path& claim);
    void release();

    int descriptor_;
    fs::path claim_;
    std::optional<std::string> silent_node_;
    std::promise<void> released_;
    std::future<void> pulse_;
};

}  // namespace ringmarch::detail
