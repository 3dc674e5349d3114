#include "engines/fleet.hpp"

#include "engines/cpu/cpu_engine.hpp"
#include "system/processor.hpp"

namespace ringmarch {
namespace detail {
namespace {

bool is_on_cpu(Backend backend) { return backend == Backend::cpu || backend == Backend::reference; }

std::vector<Gpu> own_gpus(const GpuSurvey& survey, const FleetOptions& options) {
    std::vector<Gpu> gpus = wanted_gpus(survey, options);
    std::vector<std::vector<std::string>> seen = options.gpus_on_node;
    if (seen.empty()) seen.assign(options.ranks_on_node, mapped(gpus, &Gpu::uuid));
    const std::vector<std::string> own = gpus_of_rank(seen, options.rank_on_node);
    if (own.empty()) return gpus;  // The caller's list for this rank was empty.
    std::erase_if(gpus, [&](const Gpu& gpu) { return std::ranges::find(own, gpu.uuid) == own.end(); });
    return gpus;
}

int threads_of(const FleetOptions& options) {
    return options.threads.value_or(
        std::min(max_threads, allowed_threads(options.ranks_on_node, options.ranks_on_cores)));
}

bool keeps_to_openmp(const FleetOptions& options) {
    return !options.threads && openmp_threads() == threads_of(options);
}

/// Returns why not, if the GPU cannot join.
std::optional<std::string> enlist(Fleet& fleet, const Gpu& gpu, const FleetOptions& options, int cpu_threads) try {
    if (std::optional<std::string> problem = problem_with(gpu)) return problem;
    std::ranges::move(make_cuda_engines({.device = gpu.index,
                                         .kernel = options.kernel,
                                         .streams = options.streams_per_gpu,
                                         .leaves_stragglers = options.leaves_stragglers,
                                         .notes_busy_spans = options.notes_busy_spans,
                                         .cpu_threads = cpu_threads}),
                      std::back_inserter(fleet.engines));
    fleet.devices.push_back(gpu.index);
    return std::nullopt;
} catch (const GpuFailure& failure) {
    return fmt::format("{} cannot be used: {}", gpu.label(), failure.what());
}

/// Has no engines if no GPU is usable; the description then says why.
Fleet gpu_fleet(const FleetOptions& options, bool needs_gpus) {
    const GpuSurvey survey = survey_gpus();
    Fleet fleet{Backend::cuda, survey.problem, {}, {}};
    // Most machines without a driver have no card either, and so no use for the advice after the cause.
    if (!needs_gpus && survey.driver.empty()) fleet.description = survey.problem.substr(0, survey.problem.find("; "));
    if (survey.gpus.empty()) return fleet;
    std::vector<std::string> used;
    std::vector<std::string> problems;
    const std::vector<Gpu> gpus = own_gpus(survey, options);
    for (const Gpu& gpu : gpus) {
        const int cpu_threads = std::max(1, threads_of(options) / static_cast<int>(gpus.size()));
        if (const std::optional<std::string> problem = enlist(fleet, gpu, options, cpu_threads)) {
            if (!options.devices.empty()) throw std::runtime_error(*problem);
            problems.push_back(*problem);
        } else {
            used.push_back(fmt::format("GPU {} ({})", gpu.index, gpu.name));
            if (const std::optional<std::string> remark = remark_on(gpu))
                problems.push_back(fmt::format("GPU {} {}", gpu.index, *remark));
        }
    }
    if (!used.empty()) {
        problems.insert(problems.begin(),
                        fmt::format("{} on {}", fleet.engines.front()->name(), fmt::join(used, ", ")));
        if (keeps_to_openmp(options))
            problems.push_back(fmt::format("OMP_NUM_THREADS keeps the CPU threads to {}", threads_of(options)));
    }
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
    const int threads = threads_of(options);
    Fleet fleet{reference ? Backend::reference : Backend::cpu, {}, {}, {}};
    if (!reference) fleet.target = &find_target(options.vector_target);
    for (int thread = 0; thread < threads; ++thread) {
        fleet.engines.push_back(reference ? make_reference_engine() : make_cpu_engine(*fleet.target));
    }
    fleet.description =
        fmt::format("{} on {} thread{}", fleet.engines.front()->name(), threads, threads == 1 ? "" : "s");
    if (keeps_to_openmp(options)) fleet.description += ", as OMP_NUM_THREADS says";
    return fleet;
}

}  // namespace

std::vector<std::string> gpus_of_rank(const std::vector<std::vector<std::string>>& seen_by_rank, std::size_t own) {
    std::vector<std::string> gpus;
    std::map<std::string, std::vector<std::size_t>> viewers;
    for (std::size_t rank = 0; rank < seen_by_rank.size(); ++rank) {
        for (const std::string& gpu : seen_by_rank[rank]) {
            if (viewers[gpu].empty()) gpus.push_back(gpu);
            viewers[gpu].push_back(rank);
        }
    }
    // Those that few can take go first, so that the others can even things out.
    std::ranges::stable_sort(gpus, {}, [&](const std::string& gpu) { return viewers[gpu].size(); });
    std::vector<std::vector<std::string>> taken(seen_by_rank.size());
    const auto load = [&](std::size_t rank) { return std::pair(taken[rank].size(), seen_by_rank[rank].size()); };
    for (const std::string& gpu : gpus) taken[std::ranges::min(viewers[gpu], {}, load)].push_back(gpu);

    std::map<std::string, int> guests;
    for (std::size_t rank = 0; rank <= own; ++rank) {
        if (!taken[rank].empty() || seen_by_rank[rank].empty()) continue;
        taken[rank] = {std::ranges::min(seen_by_rank[rank], {}, [&](const std::string& gpu) { return guests[gpu]; })};
        ++guests[taken[rank].front()];
    }
    return taken[own];
}

std::vector<Gpu> wanted_gpus(const GpuSurvey& survey, const Hardware& hardware) {
    std::vector<Gpu> wanted = hardware.devices.empty() ? survey.gpus : std::vector<Gpu>{};
    for (const int device : hardware.devices) {
        if (std::cmp_greater_equal(device, survey.gpus.size())) {
            throw ParameterError({"devices", std::to_string(device)},
                                 fmt::format("the visible GPUs are 0 to {}", survey.gpus.size() - 1));
        }
        wanted.push_back(survey.gpus[device]);
    }
    return wanted;
}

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
    if (is_on_cpu(options.backend)) return host_fleet(options);
    const bool needs_gpus = options.backend == Backend::cuda || !options.devices.empty();
    Fleet gpus = gpu_fleet(options, needs_gpus);
    if (!needs_gpus) gpus.make_successor = [options] { return host_fleet(options); };
    if (!gpus.engines.empty()) return gpus;
    if (needs_gpus) {
        throw Error(
            Message{"no usable GPU: ", gpus.description, ". ", Mention{"backend", "cpu"}, " gives the same results"});
    }
    Fleet fleet = host_fleet(options);
    fleet.description += fmt::format(" (no GPU: {})", gpus.description);
    return fleet;
}

}  // namespace detail

Tally Engine::run(const Point& point, std::uint64_t seed, TrialRange range) {
    return run(point, seed, range, {}).value_or(Tally{});
}

std::optional<Tally> Engine::run(const Point& point, std::uint64_t seed, TrialRange range, const RunControl& control) {
    validate(point);
    if (range.begin > range.end || range.end > max_trials) {
        throw detail::bad_input("trials {} to {}: a range must ascend and end within the limit of 2^48", range.begin,
                                range.end);
    }
    if (control.resolution) detail::require_share("resolution", *control.resolution);
    if (detail::kind_of(control) == detail::ExperimentKind::curves) {
        detail::require_observable(control.at, {&point, 1});
        if (control.results != nullptr || control.estimator == Estimator::controlled || control.resolution)
            throw ParameterError({"at"}, "observed trials have no T, and so no results, estimator or resolution");
    }
    return run_checked(point, seed, range, control);
}

std::optional<std::vector<Tally>> Engine::run_together(std::span<const PointRange> ranges) {
    std::vector<Tally> tallies;
    for (const auto& [point, seed, range, control] : ranges) {
        std::optional<Tally> tally = run(*point, seed, range, control);
        if (!tally) return std::nullopt;
        tallies.push_back(std::move(*tally));
    }
    return tallies;
}

std::string_view name_of(Backend backend) {
    switch (backend) {
        case Backend::cuda: return "cuda";
        case Backend::cpu: return "cpu";
        case Backend::reference: return "reference";
        case Backend::automatic: break;
    }
    return "auto";
}

}  // namespace ringmarch

std::vector<std::string> ringmarch::gpu_uuids(const Hardware& hardware) {
    if (detail::is_on_cpu(hardware.backend)) return {};
    std::vector<detail::Gpu> gpus = detail::survey_gpus().gpus;
    // An index that names no GPU is for the run to refuse.
    std::erase_if(gpus, [&](const detail::Gpu& gpu) {
        return !hardware.devices.empty() && std::ranges::count(hardware.devices, gpu.index) == 0;
    });
    return detail::mapped(gpus, &detail::Gpu::uuid);
}

std::unique_ptr<ringmarch::Engine> ringmarch::make_engine(Backend backend) {
    detail::FleetOptions options;
    options.backend = backend;
    options.threads = 1;
    options.streams_per_gpu = 1;
    return std::move(detail::make_fleet(options).engines.front());
}
