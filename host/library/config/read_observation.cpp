#include "config/read_points.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/sweep.hpp"
#include "schema/options.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace {

void refuse_meaningless(const Settings& settings) {
    for (const detail::Option& option : detail::run_options()) {
        const Setting* setting = settings.find(option.key);
        if (setting == nullptr || option.not_observed.empty()) continue;
        Message reason = "has no meaning for `observe`: " + std::string(option.not_observed);
        if (option.harmless.empty()) {
            // A config has it for its `run`, and `doubts_about` says that it is passed over.
            if (!setting->place.empty()) continue;
            reason += {Mention{"at"}};
        } else if (setting->is_none() || detail::as_word(setting->text) == option.harmless ||
                   (option.key == "estimator" && read_estimator(settings) == Estimator::automatic)) {
            continue;
        } else if (!setting->place.empty()) {
            reason += {"; ", Mention{setting->key, std::string(option.harmless)}, " takes it back"};
        }
        throw ParameterError(setting->mention(), reason);
    }
}

}  // namespace

Experiment read_observation(const Settings& settings) {
    refuse_meaningless(settings);
    Settings whole = settings;
    if (whole.find("quorum") != nullptr) whole.set("quorum", "1");  // A config's, for its `run`.
    Experiment experiment = detail::read_either_experiment(whole, detail::ExperimentKind::curves);
    const Setting* at = whole.find("at");
    if (at == nullptr) throw ParameterError({"at"}, "is required: the steps to observe, such as 0:500:10");
    experiment.at = at->read(parse_step_sweep);
    try {
        validate_experiment(experiment);
    } catch (const ParameterError& error) {
        if (error.subject().parameter == "at") throw ParameterError(at->mention(), error.reason());
        throw settings.locate(error);
    }
    return experiment;
}

}  // namespace ringmarch
