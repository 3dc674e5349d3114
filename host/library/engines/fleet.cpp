#include "engines/fleet.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>
#include <utility>

#include "engines/cpu/cpu_engine.hpp"
#include "engines/reference/reference_engine.hpp"
#include "model/require.hpp"
#include "system/processor.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

std::vector<Gpu> wanted_gpus(const GpuSurvey& survey, const FleetOptions& options) {
    std::vector<Gpu> wanted = options.devices.empty() ? survey.gpus : std::vector<Gpu>{};
    for (const int device : options.devices) {
        if (std::cmp_greater_equal(device, survey.gpus.size())) {
            throw ParameterError({"devices", std::to_string(device)},
                                 fmt::format("the visible GPUs are 0 to {}", survey.gpus.size() - 1));
        }
        wanted.push_back(survey.gpus[device]);
    }
    std::vector<Gpu> own;
    const std::size_t first = static_cast<std::size_t>(options.rank_on_node) % wanted.size();
    for (std::size_t index = first; index < wanted.size(); index += options.ranks_on_node) own.push_back(wanted[index]);
    return own;
}

/// Has no engines if no GPU is usable; the description then says why.
Fleet gpu_fleet(const FleetOptions& options) {
    const GpuSurvey survey = survey_gpus();
    Fleet fleet{Backend::cuda, survey.problem, {}, {}};
    if (survey.gpus.empty()) return fleet;
    std::vector<std::string> used;
    std::vector<std::string> problems;
    for (const Gpu& gpu : wanted_gpus(survey, options)) {
        if (const std::optional<std::string> problem = problem_with(gpu)) {
            if (!options.devices.empty()) throw std::runtime_error(*problem);
            problems.push_back(*problem);
            continue;
        }
        fleet.devices.push_back(gpu.index);
        used.push_back(fmt::format("GPU {} ({})", gpu.index, gpu.name));
        std::vector<std::unique_ptr<Engine>> streams =
            make_cuda_engines({gpu.index, options.kernel, options.streams_per_gpu});
        std::ranges::move(streams, std::back_inserter(fleet.engines));
    }
    if (!used.empty())
        problems.insert(problems.begin(),
                        fmt::format("{} on {}", fleet.engines.front()->name(), fmt::join(used, ", ")));
    fleet.description = fmt::format("{}", fmt::join(problems, "; "));
    return fleet;
}

const VectorTarget& find_target(const std::string& name) {
    std::vector<std::string_view> names;
    for (const VectorTarget* target : supported_targets()) {
        if (name.empty() || name == target->name) return *target;
        names.push_back(target->name);
    }
    throw ParameterError({"vector_target", excerpt(name)},
                         fmt::format("this processor runs {}", fmt::join(names, ", ")));
}

Fleet host_fleet(const FleetOptions& options) {
    const bool reference = options.backend == Backend::reference;
    const int threads =
        options.threads.value_or(std::min(max_threads, allowed_threads(options.ranks_on_node, options.ranks_on_cores)));
    Fleet fleet{reference ? Backend::reference : Backend::cpu, {}, {}, {}};
    if (!reference) fleet.target = &find_target(options.vector_target);
    for (int thread = 0; thread < threads; ++thread) {
        fleet.engines.push_back(reference ? make_reference_engine() : make_cpu_engine(*fleet.target));
    }
    fleet.description =
        fmt::format("{} on {} thread{}", fleet.engines.front()->name(), threads, threads == 1 ? "" : "s");
    return fleet;
}

}  // namespace

void validate_hardware(const Hardware& hardware) {
    const int threads = hardware.threads.value_or(1);
    require_parameter(threads >= 1 && threads <= max_threads, "threads", threads,
                      fmt::format("must be between 1 and {}", max_threads));
    std::set<int> seen;
    for (const int device : hardware.devices) {
        require_parameter(device >= 0, "devices", device, "must not be negative");
        require_parameter(seen.insert(device).second, "devices", device, "is given twice");
    }
}

Fleet make_fleet(const FleetOptions& options) {
    if (options.backend == Backend::cpu || options.backend == Backend::reference) return host_fleet(options);
    Fleet gpus = gpu_fleet(options);
    if (!gpus.engines.empty()) return gpus;
    if (options.backend == Backend::cuda || !options.devices.empty()) {
        throw Error(
            Message{"no usable GPU: ", gpus.description, ". ", Mention{"backend", "cpu"}, " gives the same results"});
    }
    Fleet fleet = host_fleet(options);
    fleet.description += fmt::format(" (no GPU: {})", gpus.description);
    return fleet;
}

}  // namespace ringmarch::detail

std::unique_ptr<ringmarch::Engine> ringmarch::make_engine(Backend backend) {
    detail::FleetOptions options;
    options.backend = backend;
    options.threads = 1;
    options.streams_per_gpu = 1;
    return std::move(detail::make_fleet(options).engines.front());
}
