#include "system/replacing.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <climits>

#include "system/files.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view draft_ending = ".ringmarch-draft";

/// Makes a rename outlast a power cut. Some file systems refuse this, and need no such help.
void sync_folder(const fs::path& folder) {
    const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) return;
    fsync(descriptor);
    close(descriptor);
}

}  // namespace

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
