#pragma once

#include "engines/cpu/vector_target.hpp"
#include "engines/gpu.hpp"
#include "statistics/estimate.hpp"

namespace ringmarch::detail {

/// The GPUs that rank `own` uses, given those that each rank of its node may use. Every rank works out the same
/// division: each GPU goes to one rank that sees it, and a rank that is left with none shares one.
std::vector<std::string> gpus_of_rank(const std::vector<std::vector<std::string>>& seen_by_rank, std::size_t own);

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

/// A valid point with the step limit that `run` gives it. That may take a pilot, which runs on this thread.
inline Point with_step_limit(Point point) {
    if (!needs_pilot(point)) {
        point.max_steps = step_limit(point);
        return point;
    }
    const std::unique_ptr<Engine> engine = make_engine(Backend::cpu);
    Pilot pilot(std::move(point));
    while (!pilot.is_done()) pilot.take(engine->run(pilot.point(), Pilot::seed, Pilot::trials));
    return pilot.point();
}

/// Whether it takes every step, or leaves out whole turns of the ring that it has seen to change nothing.
enum class Laps : std::uint8_t { taken, skipped };

std::unique_ptr<Engine> make_reference_engine(Laps laps = Laps::taken);

}  // namespace ringmarch::detail
