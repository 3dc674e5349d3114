#include "system/processor.hpp"

#include <sched.h>
#include <unistd.h>

#include <cerrno>
#include <charconv>
#include <cstdlib>
#include <fstream>
#include <numeric>

#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// The same for a part of such a value.
std::optional<int> count_in(std::string_view text) {
    int count = 0;
    const auto [stop, error] = std::from_chars(text.begin(), text.end(), count);
    return error == std::errc{} && stop == text.end() && count >= 0 ? std::optional(count) : std::nullopt;
}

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

/// The tightest limit on processor time, in whole cores, of this process's control group and of those above it.
/// Both versions of Linux's control groups count.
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

int online_processors() { return std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN))); }

}  // namespace

std::optional<int> environment_count(const char* name) { return count_in(environment_text(name)); }

std::vector<int> allowed_processors() {
    constexpr std::size_t most_sets = 1024;
    std::vector<int> allowed;
    // One set holds 1,024 processors, and Linux refuses a mask that is shorter than its own.
    for (std::vector<cpu_set_t> sets(1); sets.size() <= most_sets; sets.resize(2 * sets.size())) {
        const std::size_t bytes = sets.size() * sizeof(cpu_set_t);
        if (sched_getaffinity(0, bytes, sets.data()) == 0) {
            for (std::size_t index = 0; index < 8 * bytes; ++index) {
                if (CPU_ISSET_S(index, bytes, sets.data())) allowed.push_back(static_cast<int>(index));
            }
            return allowed;
        }
        if (errno != EINVAL) break;
    }
    allowed.resize(online_processors());
    std::iota(allowed.begin(), allowed.end(), 0);
    return allowed;
}

int allowed_threads(int on_node, int on_same_cores) {
    const int online = online_processors();
    const int node_share = std::min(online, cpu_quota().value_or(online)) / on_node;
    const int own_share = static_cast<int>(allowed_processors().size()) / on_same_cores;
    // Slurm need not enforce its allotment by affinity.
    const int allotted = environment_count("SLURM_CPUS_PER_TASK")
                             .value_or(environment_count("SLURM_CPUS_ON_NODE").value_or(online) / on_node);
    return std::max(1, std::min({node_share, own_share, allotted, openmp_threads().value_or(allotted)}));
}

std::optional<int> openmp_threads() {
    // A list has a number for each level of nesting.
    const std::optional<int> threads = count_in(trim(split(environment_text("OMP_NUM_THREADS"), ',').front()));
    return threads > 0 ? threads : std::nullopt;
}

std::string processor_name() {
    std::ifstream info("/proc/cpuinfo");
    for (std::string line; std::getline(info, line);) {
        const std::size_t colon = line.find(": ");
        if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
    }
    return "unknown processor";
}

}  // namespace ringmarch::detail
