#include "system/files.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t buffer_bytes = 1 << 16;

}  // namespace

void fail_writing(const fs::path& path) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
}

int create_file(const fs::path& path) {
    return open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, anyone_by_umask);
}

std::string read_bytes(const fs::path& path, std::error_code& failure, std::size_t most_bytes) {
    std::ifstream file(path, std::ios::binary);
    std::string bytes;
    // In pieces, since a pipe has no size to ask for.
    std::array<char, buffer_bytes> piece{};
    while (file && bytes.size() < most_bytes) {
        file.read(piece.data(), static_cast<std::streamsize>(std::min(piece.size(), most_bytes - bytes.size())));
        bytes.append(piece.data(), static_cast<std::size_t>(file.gcount()));
    }
    failure = file || file.eof() ? std::error_code() : std::error_code(errno, std::generic_category());
    if (failure) bytes.clear();
    return bytes;
}

OutputFile::OutputFile(fs::path path, std::uint64_t kept_bytes)
    : path_(std::move(path)),
      descriptor_(
          open(path_.c_str(), O_WRONLY | O_CLOEXEC | (kept_bytes == 0 ? O_CREAT | O_TRUNC : 0), anyone_by_umask)) {
    if (descriptor_ < 0) fail();
    const auto offset = static_cast<off_t>(kept_bytes);
    if (kept_bytes != 0 && (ftruncate(descriptor_, offset) != 0 || lseek(descriptor_, offset, SEEK_SET) < 0)) {
        const int cause = errno;
        close(descriptor_);
        errno = cause;
        fail();
    }
}

OutputFile::OutputFile(int descriptor, fs::path name) : path_(std::move(name)), descriptor_(descriptor) {
    if (descriptor_ < 0) fail();
}

OutputFile::~OutputFile() { close(descriptor_); }

void OutputFile::fail() const { fail_writing(path_); }

void OutputFile::write(std::string_view text) {
    buffer_ += text;
    if (buffer_.size() >= buffer_bytes) flush();
}

void OutputFile::flush() {
    for (std::string_view rest = buffer_; !rest.empty();) {
        const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
        if (written < 0 && errno != EINTR) fail();
        if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
    }
    buffer_.clear();
}

void OutputFile::sync() {
    flush();
    // Pipes and terminals have nothing to sync.
    if (fsync(descriptor_) != 0 && errno != EINVAL && errno != EROFS) fail();
}

}  // namespace ringmarch::detail
