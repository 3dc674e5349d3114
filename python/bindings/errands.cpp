#include "errands.hpp"

#include <utility>

#include "ringmarch/config.hpp"
#include "ringmarch/experiment.hpp"
#include "ringmarch/formats.hpp"

namespace ringmarch::python {
namespace {

/// Another thread may change the current folder during the work.
void anchor(std::optional<std::filesystem::path>& out) {
    if (out) out = std::filesystem::absolute(*out);
}

Errand errand_of(const Keywords& keywords, std::string_view function, std::optional<bool> keeps_trials) {
    const detail::Configured given = keywords.configured();
    const bool observes = function == "observe" || given.continues_observation;
    Experiment experiment =
        detail::experiment_as_written(given.settings, observes ? read_observation : read_experiment);
    experiment.command = keywords.call(function);
    Errand errand{keywords, given.settings, {}, doubts_about(given.settings, experiment)};
    if (const auto& config = keywords.config(); config && given.config.all().empty())
        errand.doubts.emplace_back(config->string() + " sets nothing");
    errand.keeps_trials = keeps_trials.value_or(false);
    if (!keeps_trials) errand.trial_file = given.settings.path("per_trial");
    detail::protect_inputs(given, experiment, errand.trial_file);
    if (errand.trial_file) errand.trial_file = std::filesystem::absolute(*errand.trial_file);
    anchor(experiment.out);
    errand.work = [experiment = std::move(experiment), observes](const Hooks& hooks) {
        return observes ? observe(experiment, hooks) : run(experiment, hooks);
    };
    return errand;
}

}  // namespace

Errand errand_to_run(const Keywords& keywords, std::optional<bool> keeps_trials) {
    return errand_of(keywords, "run", keeps_trials);
}

Errand errand_to_observe(const Keywords& keywords) { return errand_of(keywords, "observe", false); }

Errand errand_to_load(const Keywords& keywords, const std::filesystem::path& store) {
    const Settings& settings = keywords.settings();
    return {
        keywords, settings,
        [store, confidence = settings.share("confidence"), estimator = read_estimator(settings),
         quantiles = read_quantiles(settings)](const Hooks&) { return load(store, confidence, estimator, quantiles); }};
}

Errand errand_to_merge(const Keywords& keywords, const std::vector<std::filesystem::path>& stores) {
    const Settings& settings = keywords.settings();
    Merge request{.stores = stores,
                  .out = settings.path("out"),
                  .hardware = read_hardware(settings),
                  .estimator = read_estimator(settings),
                  .resolution = read_resolution(settings),
                  .quantiles = read_quantiles(settings),
                  .command = keywords.call("merge", stores)};
    anchor(request.out);
    return {keywords, settings, [request](const Hooks& hooks) { return merge(request, hooks); }};
}

Errand errand_to_verify(const Keywords& keywords, const std::filesystem::path& store) {
    const Settings& settings = keywords.settings();
    const Setting* trials = settings.find("trials");
    const Verify request{
        store, trials != nullptr && trials->text == "all" ? max_trials : settings.count("trials", 1, max_trials),
        read_hardware(settings)};
    Errand errand{keywords, settings, {}};
    errand.work = [request, verdict = errand.verdict](const Hooks& hooks) {
        const Verification verification = verify(request, hooks);
        *verdict = verification_json_text(verification);
        Results results;
        results.warnings = verification.warnings;
        results.cancelled = verification.cancelled;
        return results;
    };
    return errand;
}

}  // namespace ringmarch::python
