#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engines/cpu/vector_target.hpp"
#include "engines/gpu.hpp"

namespace ringmarch::detail {

struct FleetOptions : Hardware {
    int streams_per_gpu = 8;  ///< Enough that points of a few thousand trials fill a large GPU together.
    int rank_on_node = 0;     ///< Processes that share a node divide its GPUs and cores.
    int ranks_on_node = 1;
    int ranks_on_cores = 1;
    std::vector<std::vector<std::string>> gpus_on_node{};  ///< As in `Membership`.
};

/// The engines of one process, each to be run by a thread of its own.
struct Fleet {
    Backend backend = Backend::cpu;
    std::string description;  ///< What was chosen, and why.
    std::vector<std::unique_ptr<Engine>> engines;
    std::vector<int> devices;              ///< Of the CUDA engine.
    const VectorTarget* target = nullptr;  ///< Of the CPU engine.
};

/// Throws `ParameterError` for values that no machine could serve.
void validate_hardware(const Hardware& hardware);

/// Throws if the options ask for hardware that is not there.
Fleet make_fleet(const FleetOptions& options);

}  // namespace ringmarch::detail
