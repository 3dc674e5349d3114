#include "ringmarch/engine.hpp"

#include <fmt/format.h>

#include "model/observed_steps.hpp"
#include "model/require.hpp"
#include "ringmarch/engine.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch {

Tally Engine::run(const Point& point, std::uint64_t seed, TrialRange range) {
    return run(point, seed, range, {}).value_or(Tally{});
}

std::optional<Tally> Engine::run(const Point& point, std::uint64_t seed, TrialRange range, const RunControl& control) {
    validate(point);
    if (range.begin > range.end || range.end > max_trials) {
        throw InputError(fmt::format("trials {} to {}: a range must ascend and end within the limit of 2^48",
                                     range.begin, range.end));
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
