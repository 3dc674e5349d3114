#include "system/files.hpp"

#include <fcntl.h>
#include <pwd.h>
#include <unistd.h>

#include <boost/crc.hpp>
#include <cerrno>
#include <climits>
#include <fstream>

#include "system/processor.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t buffer_bytes = 1 << 16;

/// One's own for an empty name.
std::optional<std::string> home_of(const std::string& user) {
    if (user.empty() && !environment_text("HOME").empty()) return std::string(environment_text("HOME"));
    passwd entry{};
    passwd* found = nullptr;
    std::vector<char> strings(1 << 16);
    if (user.empty()) {
        getpwuid_r(getuid(), &entry, strings.data(), strings.size(), &found);
    } else {
        getpwnam_r(user.c_str(), &entry, strings.data(), strings.size(), &found);
    }
    return found != nullptr ? std::optional<std::string>(found->pw_dir) : std::nullopt;
}

/// `$NAME` or `${NAME}`.
bool is_variable(std::string_view name) {
    return name.size() > 1 && name.front() == '$' &&
           name.find_first_not_of("{}_ABCDEFGHIJKLMNOPQRSTUVWXYZ", 1) == std::string_view::npos;
}

constexpr std::string_view draft_ending = ".ringmarch-draft";

/// Makes a rename outlast a power cut. Some file systems refuse this, and need no such help.
void sync_folder(const fs::path& folder) {
    const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) return;
    fsync(descriptor);
    close(descriptor);
}

}  // namespace

std::uint32_t checksum_of(std::string_view bytes, std::uint32_t before) {
    // Boost takes its starting remainder unreflected and before the final inversion.
    std::uint32_t remainder = 0;
    for (int bit = 0; bit < 32; ++bit) remainder |= ((~before >> bit) & 1U) << (31 - bit);
    boost::crc_32_type crc(remainder);
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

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

fs::path meant_path(const fs::path& written) {
    const std::string& text = written.native();
    // The system would cut a name short at a zero byte.
    if (text.empty() || text.find('\0') != std::string::npos) throw InputError("must name a path");
    const std::string first = text.substr(0, text.find('/'));
    std::error_code error;
    const bool exists = fs::exists(written, error);
    const auto refuse = [&](std::string_view reason) {
        throw bad_input("{}; for that very name, write ./{}", reason, excerpt(text));
    };
    if (!exists && text == "-") refuse("for a standard stream, write /dev/stdin or /dev/stdout");
    if (!exists && is_variable(first)) refuse("only a shell expands a variable, and ~ is your home folder");
    if (!first.starts_with('~')) return written;
    const std::optional<std::string> home = home_of(first.substr(1));
    if (!home && first == "~") refuse("HOME is not set");
    if (!home) return written;
    std::string expanded = *home + text.substr(first.size());
    // A store may lie under that very name.
    if (exists) refuse(fmt::format("this folder holds one called {}; for the home folder, write {}", first, expanded));
    return expanded;
}

fs::path parameter_path(const char* parameter, const fs::path& written) {
    try {
        return meant_path(written);
    } catch (const InputError& error) {
        throw ParameterError({parameter, excerpt(written.native())}, error.message());
    }
}

fs::path resolved(const fs::path& path) {
    constexpr int most_links = 40;
    std::error_code error;
    fs::path real = fs::absolute(path, error);
    for (int links = 0; links < most_links && fs::is_symlink(real, error); ++links)
        real = real.parent_path() / fs::read_symlink(real, error);
    const fs::path canonical = fs::weakly_canonical(real, error);
    return error ? real : canonical;
}

bool is_same_file(const fs::path& one, const fs::path& other) {
    std::error_code error;
    return fs::is_regular_file(one, error) && fs::equivalent(one, other, error);
}

NewFile create_beside(const fs::path& path, std::string_view ending) {
    for (int number = 1;; ++number) {
        const std::string suffix = fmt::format(".{}{}", number, ending);
        const fs::path name =
            path.parent_path() / (path.filename().string().substr(0, NAME_MAX - suffix.size()) + suffix);
        const int descriptor = create_file(name);
        if (descriptor >= 0) return {name, descriptor};
        if (errno != EEXIST) fail_writing(path);
    }
}

void replace_file(const fs::path& path, const std::function<void(const Sink&)>& write, const fs::path& drafts) {
    const NewFile draft = create_beside(drafts.empty() ? path : drafts / path.filename(), draft_ending);
    try {
        OutputFile file(draft.descriptor, path);
        write([&](std::string_view text) { file.write(text); });
        file.sync();
        move_into_place(draft.path, path);
    } catch (...) {
        unlink(draft.path.c_str());
        throw;
    }
}

void move_into_place(const fs::path& from, const fs::path& path) {
    std::error_code error;
    if (const fs::file_status old = fs::symlink_status(path, error); fs::is_regular_file(old))
        fs::permissions(from, old.permissions(), error);
    if (std::rename(from.c_str(), path.c_str()) != 0) fail_writing(path);
    sync_folder(path.parent_path());
}

fs::path drafted_file(const fs::path& path) {
    return path.extension() == draft_ending ? fs::path(path).replace_extension().replace_extension() : fs::path();
}

std::string keep_aside(const fs::path& path) {
    const NewFile kept = create_beside(path, ".bak");
    close(kept.descriptor);
    if (std::rename(path.c_str(), kept.path.c_str()) != 0) {
        const int cause = errno;
        unlink(kept.path.c_str());
        errno = cause;
        fail_writing(path);
    }
    return fmt::format("{} was not as ringmarch writes it, so it is kept as {}", path.string(),
                       kept.path.filename().string());
}

}  // namespace ringmarch::detail
