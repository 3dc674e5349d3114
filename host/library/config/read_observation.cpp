#include <array>

#include "ringmarch/config.hpp"
#include "ringmarch/sweep.hpp"
#include "text/strings.hpp"

namespace ringmarch {
namespace {

/// An option of `run` that means nothing to `observe`.
struct Meaningless {
    const char* key;
    const char* reason;
    const char* harmless;  ///< The value that takes a config's back.
};

constexpr auto meaningless = std::to_array<Meaningless>({
    {"precision", "each of its many means has an interval of its own, so give the trials", "none"},
    {"estimator", "it is for the mean of T", "plain"},
    {"resolution", "it is for the histogram of T", "exact"},
    {"quantiles", "they are those of T", "none"},
    {"per_trial", "its trials have no outcome to list", "none"},
});

void refuse_meaningless(const Settings& settings) {
    const auto refuse = [](const Setting& setting, const Message& reason) {
        throw ParameterError(setting.mention(), "has no meaning for `observe`: " + reason);
    };
    for (const auto& [key, reason, harmless] : meaningless) {
        const Setting* setting = settings.find(key);
        if (setting == nullptr || setting->is_none() || detail::as_word(setting->text) == harmless) continue;
        refuse(*setting,
               setting->place.empty() ? reason : Message{reason, "; ", Mention{key, harmless}, " takes it back"});
    }
    // A config has these for its `run`, and they change no trial's path; `doubts_about` says that they are passed over.
    for (const char* key : {"until", "max_steps"}) {
        if (const Setting* setting = settings.find(key); setting != nullptr && setting->place.empty())
            refuse(*setting, {"trials go past their goal, to the last step of ", Mention{"at"}});
    }
}

}  // namespace

Experiment read_observation(const Settings& settings) {
    refuse_meaningless(settings);
    const Setting* at = settings.find("at");
    if (at == nullptr) throw ParameterError({"at"}, "is required: the steps to observe, such as 0:500:10");
    Experiment experiment = read_experiment(settings);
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
