#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <string>
#include <string_view>
#include <system_error>

namespace ringmarch::detail {

inline constexpr unsigned anyone_by_umask = 0666;

/// A whole file or pipe, or its first `most_bytes`. If it cannot be read, nothing, and `failure` says why.
std::string read_bytes(const std::filesystem::path& path, std::error_code& failure,
                       std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

/// Throws `std::system_error` with the file's name and `errno`.
[[noreturn]] void fail_writing(const std::filesystem::path& path);

/// A descriptor for writing a file that was not there; or -1, and `errno` says why.
int create_file(const std::filesystem::path& path);

/// Buffered writing in which every failure throws, with the file's name and the cause.
class OutputFile {
  public:
    /// Creates the file, or keeps its first `kept_bytes` and goes on after them.
    explicit OutputFile(std::filesystem::path path, std::uint64_t kept_bytes = 0);
    /// Takes over what `open` returned. Errors speak of `name`.
    OutputFile(int descriptor, std::filesystem::path name);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    void write(std::string_view text);
    void flush();
    /// Returns once the bytes are on the disk, or on the server of a network file system.
    void sync();

  private:
    [[noreturn]] void fail() const;

    std::filesystem::path path_;
    int descriptor_;
    std::string buffer_;
};

}  // namespace ringmarch::detail
