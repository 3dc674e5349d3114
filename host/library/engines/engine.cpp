#include "ringmarch/engine.hpp"

#include <fmt/format.h>

#include "engines/batch_engine.hpp"
#include "model/observed_steps.hpp"
#include "model/require.hpp"
#include "model/traits.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch {

Tally Engine::run(const Point& point, std::uint64_t seed, TrialRange range) {
    return run(point, seed, range, {}).value_or(Tally{});
}

std::optional<Tally> Engine::run(const Point& point, std::uint64_t seed, TrialRange range, const RunControl& control) {
    validate(point);
    detail::require_support(*this, point);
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

bool Engine::supports(const Point& point) const { return detail::traits_of(point).is_papers_model; }

void detail::require_support(const Engine& engine, const Point& point) {
    if (engine.supports(point)) return;
    throw InputError(Message{fmt::format("the {} engine cannot run {}; try another ", engine.name(), describe(point)),
                             Mention{"backend"}});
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
