#include "system/processor.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <numeric>

#include "system/cpu_quota.hpp"
#include "system/environment.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

int online_processors() { return std::max(1, static_cast<int>(sysconf(_SC_NPROCESSORS_ONLN))); }

}  // namespace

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
