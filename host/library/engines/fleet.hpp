#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engines/cpu/vector_target.hpp"
#include "engines/gpu.hpp"

namespace ringmarch::detail {

struct FleetOptions : Hardware {
    int streams_per_gpu = 8;  ///< Enough that small batches of different shapes fill a large GPU together.
    int rank_on_node = 0;     ///< Processes that share a node divide its GPUs and cores.
    int ranks_on_node = 1;
    int ranks_on_cores = 1;
    std::vector<std::vector<std::string>> gpus_on_node{};  ///< As in `Membership`.
    bool leaves_stragglers = true;                         ///< These two are as in `GpuOptions`.
    bool notes_busy_spans = false;
};

/// The engines of one process, each to be run by a thread of its own.
struct Fleet {
    Backend backend = Backend::cpu;
    std::string description;  ///< What was chosen, and why.
    std::vector<std::unique_ptr<Engine>> engines;
    std::vector<int> devices;              ///< Of the CUDA engine.
    const VectorTarget* target = nullptr;  ///< Of the CPU engine.
    /// The engines that go on once all these have failed. Empty if only these will do.
    std::function<Fleet()> make_successor{};

    /// The description without its reasons and remarks.
    [[nodiscard]] std::string name() const {
        return description.substr(0, std::min(description.find("; "), description.find(" (no GPU")));
    }
};

/// Throws `ParameterError` for values that no machine could serve.
void validate_hardware(const Hardware& hardware);

/// Of a survey that found some. Throws `ParameterError` for an index that names none.
std::vector<Gpu> wanted_gpus(const GpuSurvey& survey, const Hardware& hardware);

/// Throws if the options ask for hardware that is not there.
Fleet make_fleet(const FleetOptions& options);

}  // namespace ringmarch::detail
