#pragma once

#include <chrono>

#include "system/basics.hpp"

namespace ringmarch::detail {

/// Empty if the variable is not set.
inline std::string_view environment_text(const char* name) {
    const char* value = std::getenv(name);
    return value != nullptr ? value : "";
}

/// Nothing unless it is set to a whole number from 0 up. Other programs set these, so a bad one is no user's error.
std::optional<int> environment_count(const char* name);

/// The processors of this process's affinity, ascending.
std::vector<int> allowed_processors();

/// The cores that this process may keep busy, by its affinity, its control group, Slurm and `openmp_threads`. It takes
/// an equal share among the processes `on_node`, of which `on_same_cores` may run where it may. Both counts include it.
int allowed_threads(int on_node = 1, int on_same_cores = 1);

/// OMP_NUM_THREADS, by which joblib, Dask and Snakemake tell each of their workers its share.
std::optional<int> openmp_threads();

std::string processor_name();

class Stopwatch {
  public:
    [[nodiscard]] double seconds() const {
        return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
    }

  private:
    std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
};

}  // namespace ringmarch::detail
