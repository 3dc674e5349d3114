#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "jobs.hpp"
#include "ringmarch/formats.hpp"

namespace ringmarch::python {
namespace {

/// Another thread may change the current folder during the work.
void anchor(std::optional<std::filesystem::path>& out) {
    if (out) out = std::filesystem::absolute(*out);
}

// From the arguments of each function to its work. All throw `InputError`, and none runs a trial.

/// `keeps_trials`, true or false, takes the place of a config's `per_trial`.
Request request_to_run(const Keywords& keywords, std::string_view function, std::optional<bool> keeps_trials) {
    const detail::Configured given = keywords.configured();
    const detail::ExperimentKind kind = function == "observe" ? detail::ExperimentKind::curves : given.kind;
    Experiment experiment = detail::experiment_as_written(given, kind);
    experiment.command = keywords.call(function);
    Request request{keywords, given.settings, {}, doubts_about(given.settings, experiment)};
    if (const auto& config = keywords.config(); config && given.config.all().empty())
        request.ambiguities.emplace_back(config->string() + " sets nothing");
    request.keeps_trials = keeps_trials.value_or(false);
    if (!keeps_trials) request.trial_file = given.settings.path("per_trial");
    detail::protect_inputs(given, experiment, request.trial_file);
    if (request.trial_file) request.trial_file = std::filesystem::absolute(*request.trial_file);
    anchor(experiment.out);
    request.trial_fields = detail::read_trial_fields(given.settings, request.keeps_trials || request.trial_file);
    request.experiment = std::make_shared<const Experiment>(std::move(experiment));
    request.work = [shared = request.experiment, kind](const Hooks& hooks) {
        return detail::by_kind(kind, run, observe)(*shared, hooks);
    };
    return request;
}

Request request_to_load(const Keywords& keywords, const std::filesystem::path& store) {
    const Settings& settings = keywords.settings();
    return {keywords, settings,
            [store, confidence = settings.share("confidence"), estimator = read_estimator(settings),
             quantiles = read_quantiles(settings), where = read_filter(settings)](const Hooks&) {
                return load(store, confidence, estimator, quantiles, where);
            }};
}

Request request_to_merge(const Keywords& keywords, const std::vector<std::filesystem::path>& stores) {
    const Settings& settings = keywords.settings();
    Merge merging{.stores = stores,
                  .out = settings.path("out"),
                  .hardware = read_hardware(settings),
                  .estimator = read_estimator(settings),
                  .resolution = read_resolution(settings),
                  .quantiles = read_quantiles(settings),
                  .command = keywords.call("merge", stores)};
    anchor(merging.out);
    return {keywords, settings, [merging](const Hooks& hooks) { return merge(merging, hooks); }};
}

Request request_to_verify(const Keywords& keywords, const std::filesystem::path& store) {
    const Settings& settings = keywords.settings();
    const Setting* trials = settings.find("trials");
    const Verify sample{
        store, trials != nullptr && trials->text == "all" ? max_trials : settings.count("trials", 1, max_trials),
        read_hardware(settings)};
    Request request{keywords, settings, {}};
    request.work = [sample, verdict = request.verdict](const Hooks& hooks) {
        const Verification verification = verify(sample, hooks);
        *verdict = verification_json_text(verification);
        Results results;
        results.warnings = verification.warnings;
        results.cancelled = verification.cancelled;
        return results;
    };
    return request;
}

template <auto read, class... Arguments>
std::shared_ptr<ResultsJob> job_to(const Keywords& keywords, Arguments... arguments) {
    // A long sweep takes a while to read, and a config may be a pipe.
    return without_gil([&] {
        return keywords.spelling_errors([&] { return std::make_shared<ResultsJob>(read(keywords, arguments...)); });
    });
}

}  // namespace

void bind_jobs(nb::module_& core) {
    nb::class_<Progress>(core, "Progress")
        .def_ro("seconds", &Progress::seconds)
        .def("bar_line", detail::progress_line)
        .def("log_line", detail::log_line);
    core.def("next_log_seconds", detail::next_log_seconds);

    nb::class_<Job>(core, "Job")
        .def("start", &Job::start)
        .def("cancel", &Job::cancel)
        .def("wait", [](Job& job, double seconds) { return without_gil([&] { return job.wait(seconds); }); });
    nb::class_<ResultsJob, Job>(core, "ResultsJob")
        .def_prop_ro("progress_style", &ResultsJob::progress_style)
        .def_prop_ro("format", &ResultsJob::format)
        .def("progress", &ResultsJob::progress)
        .def("hardware", &ResultsJob::hardware)
        .def("fresh_notices", &ResultsJob::fresh_notices)
        .def("take_output", &ResultsJob::take_output)
        .def("verdict", &ResultsJob::verdict);

    using Path = std::filesystem::path;
    core.def("job_to_run", job_to<request_to_run, std::string, std::optional<bool>>, nb::arg(), nb::arg(),
             nb::arg().none());
    core.def("job_to_load", job_to<request_to_load, Path>);
    core.def("job_to_verify", job_to<request_to_verify, Path>);
    core.def("job_to_merge", job_to<request_to_merge, std::vector<Path>>);
    core.def("history_json", [](const Path& store) {
        return without_gil(
            [&] { return Keywords().spelling_errors([&] { return history_json_text(history_of(store)); }); });
    });
}

}  // namespace ringmarch::python
