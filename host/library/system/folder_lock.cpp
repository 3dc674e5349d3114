#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <random>
#include <thread>

#include "system/files.hpp"

namespace ringmarch::detail {
namespace {

using namespace std::chrono_literals;

constexpr auto pulse_interval = 1s;
constexpr auto longest_silence = 10s;

std::string node_name() {
    utsname names{};
    uname(&names);
    return names.nodename;
}

bool set_lock(int descriptor, short type) {
    struct flock whole_file{};
    whole_file.l_type = type;
    return fcntl(descriptor, F_OFD_SETLK, &whole_file) == 0;
}

/// A count in a file, since NFS may show a stale time, and the nodes' clocks may differ.
fs::path pulse_of(const fs::path& claim) { return claim / "pulse"; }

}  // namespace

FolderLock::FolderLock(const fs::path& folder)
    : descriptor_(open((folder / lock_name).c_str(), O_RDWR | O_CREAT | O_CLOEXEC, anyone_by_umask)) {
    if (descriptor_ < 0) fail_writing(folder / lock_name);
    try {
        if (lock_file()) take_claim(folder / "writer.ringmarch-lock");
        if (claim_.empty()) return;
        pulse_ = std::async(std::launch::async, [pulse = pulse_of(claim_), released = released_.get_future()] {
            for (std::uint64_t count = 0; released.wait_for(pulse_interval) == std::future_status::timeout; ++count)
                std::ofstream(pulse) << count;
        });
    } catch (...) {
        release();
        throw;
    }
}

bool FolderLock::is_held() const {
    std::error_code error;
    return fs::exists(claim_, error);
}

/// False if another process is known to have it. An fcntl lock is the kind that NFS passes to its server.
bool FolderLock::lock_file() const {
    if (!set_lock(descriptor_, F_WRLCK)) return errno != EAGAIN && errno != EACCES;
    // If its last holder has removed it meanwhile, this lock would keep nobody out.
    struct stat status{};
    return fstat(descriptor_, &status) != 0 || status.st_nlink > 0;
}

void FolderLock::take_claim(const fs::path& claims) {
    const std::string name = fmt::format("{}-{:x}@{}", getpid(), std::random_device()(), node_name());
    const fs::path draft = claims.string() + "." + name;
    fs::create_directories(draft / name);
    // A folder can be renamed onto another only if that is empty, so of two writers one fails.
    std::error_code error;
    for (int attempt = 0; attempt < 2 && claim_.empty(); ++attempt) {
        std::error_code none_there;
        for (const fs::path& other : fs::directory_iterator(claims, none_there)) {
            if (!is_abandoned(other)) {
                fs::remove_all(draft);
                return;
            }
            fs::remove_all(other);
        }
        fs::rename(draft, claims, error);
        if (!error) claim_ = claims / name;
    }
    fs::remove_all(draft);
    if (error && error != std::errc::directory_not_empty && error != std::errc::file_exists)
        throw std::system_error(error, "cannot write " + claims.string());
}

bool FolderLock::is_abandoned(const fs::path& claim) {
    const std::string name = claim.filename().string();
    const std::string node = name.substr(name.find('@') + 1);
    const auto process = static_cast<pid_t>(std::strtol(name.c_str(), nullptr, 10));
    std::error_code error;
    const std::string first = read_bytes(pulse_of(claim), error);
    for (const auto end = std::chrono::steady_clock::now() + longest_silence; std::chrono::steady_clock::now() < end;) {
        if (!fs::exists(claim, error) || (node == node_name() && kill(process, 0) != 0 && errno == ESRCH)) return true;
        if (const std::string now = read_bytes(pulse_of(claim), error); !now.empty() && now != first) return false;
        std::this_thread::sleep_for(100ms);
    }
    silent_node_ = node;
    return true;
}

void FolderLock::release() {
    released_.set_value();
    if (pulse_.valid()) pulse_.wait();
    std::error_code taken_over;
    if (!claim_.empty()) {
        fs::remove_all(claim_, taken_over);
        fs::remove(claim_.parent_path(), taken_over);
    }
    // Closing alone would leave the lock with any child that was forked meanwhile.
    set_lock(descriptor_, F_UNLCK);
    close(descriptor_);
}

}  // namespace ringmarch::detail
