#include "system/cpu_quota.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <string>

#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

constexpr double no_quota = INFINITY;

bool lists_cpu(std::string_view controllers) { return std::ranges::count(split(controllers, ','), "cpu") > 0; }

double quota_in(const fs::path& group) {
    double quota = 0;
    double period = 0;
    if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
        std::ifstream(group / "cpu.cfs_quota_us") >> quota;
        std::ifstream(group / "cpu.cfs_period_us") >> period;
    }
    return quota > 0 && period > 0 ? quota / period : no_quota;
}

/// From lines like "4:cpu,cpuacct:/slurm/job_7", or "0::/user.slice" for version 2.
fs::path own_group(bool version_2) {
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const std::vector<std::string_view> parts = split(line, ':');
        if (parts.size() >= 3 && (version_2 ? parts[1].empty() : lists_cpu(parts[1])))
            return line.substr(parts[0].size() + parts[1].size() + 2);
    }
    return "/";
}

/// A container mounts only a branch of the tree, which begins at `root`.
double tightest_quota(fs::path folder, const fs::path& root, const fs::path& group) {
    double quota = quota_in(folder);
    for (const fs::path& name : group.lexically_relative(root)) {
        if (name == "..") break;
        quota = std::min(quota, quota_in(folder /= name));
    }
    return quota;
}

}  // namespace

std::optional<int> cpu_quota() {
    double quota = no_quota;
    std::ifstream mounts("/proc/self/mountinfo");
    for (std::string line; std::getline(mounts, line);) {
        // The root and the mount point are fields 4 and 5; the last three are the type, the source and the options.
        const std::vector<std::string_view> fields = split(line, ' ');
        if (fields.size() < 10) continue;
        const std::string_view type = fields[fields.size() - 3];
        if (type == "cgroup2" || (type == "cgroup" && lists_cpu(fields.back())))
            quota = std::min(quota, tightest_quota(fields[4], fields[3], own_group(type == "cgroup2")));
    }
    return quota < 1e6 ? std::optional(static_cast<int>(std::ceil(quota))) : std::nullopt;
}

}  // namespace ringmarch::detail
