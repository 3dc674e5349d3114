#pragma once

/// What a path names.
/// Putting a file in another's place without losing any.

#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <string>
#include <string_view>
#include <system_error>

#include "ringmarch/sink.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// CRC-32. `before` is that of the bytes that came before.
std::uint32_t checksum_of(std::string_view bytes, std::uint32_t before = 0);

inline constexpr unsigned anyone_by_umask = 0666;

/// A whole file or pipe, or its first `most_bytes`. If it cannot be read, nothing, and `failure` says why.
std::string read_bytes(const std::filesystem::path& path, std::error_code& failure,
                       std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

/// Throws `std::system_error` with the file's name and `errno`.
[[noreturn]] void fail_writing(const std::filesystem::path& path);

/// A descriptor for writing a file that was not there; or -1, and `errno` says why.
int create_file(const std::filesystem::path& path);

/// Buffered writing in which every failure throws, with the file's name and the cause.
class OutputFile : Pinned {
  public:
    /// Creates the file, or keeps its first `kept_bytes` and goes on after them.
    explicit OutputFile(std::filesystem::path path, std::uint64_t kept_bytes = 0);
    /// Takes over what `open` returned. Errors speak of `name`.
    OutputFile(int descriptor, std::filesystem::path name);
    ~OutputFile();

    void write(std::string_view text);
    void flush();
    /// Returns once the bytes are on the disk, or on the server of a network file system.
    void sync();

  private:
    [[noreturn]] void fail() const { fail_writing(path_); }

    std::filesystem::path path_;
    int descriptor_;
    std::string buffer_;
};

/// A path as a user wrote it where no shell saw it: a leading `~` or `~user` becomes that home folder.
/// Throws `InputError`, with the reason alone, for one that names nothing or was likely meant otherwise.
std::filesystem::path meant_path(const std::filesystem::path& written);
/// The same, with a `ParameterError` that names `parameter`.
std::filesystem::path parameter_path(const char* parameter, const std::filesystem::path& written);

/// The absolute path past every link, also a link to a file that is yet to be made.
std::filesystem::path resolved(const std::filesystem::path& path);

/// Whether both name one regular file, under any spelling or link.
bool is_same_file(const std::filesystem::path& one, const std::filesystem::path& other);

struct NewFile {
    std::filesystem::path path;
    int descriptor = -1;  ///< Open for writing.
};

/// Creates `path.1.ending`, or the next such name that is free.
NewFile create_beside(const std::filesystem::path& path, std::string_view ending);

/// Whatever happens, the file is afterwards the old one or the whole new one. No other file is touched. The draft lies
/// in the folder `drafts`, or by default beside the file.
void replace_file(const std::filesystem::path& path, const std::function<void(const Sink&)>& write,
                  const std::filesystem::path& drafts = {});

/// Renames `from`, which takes the permissions of the file that it replaces.
void move_into_place(const std::filesystem::path& from, const std::filesystem::path& path);

/// The file that `path` was to replace, if it is a draft that a killed `replace_file` left; otherwise empty.
std::filesystem::path drafted_file(const std::filesystem::path& path);

/// Renames a file that is someone's work to a free `.bak` name. Returns words that say so.
std::string keep_aside(const std::filesystem::path& path);

}  // namespace ringmarch::detail
