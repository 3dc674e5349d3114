#include "commands/commands.hpp"
#include "mpi/mpi_job.hpp"

namespace ringmarch::detail {
namespace {

/// The options of `run` or `observe`, read and checked.
struct RunRequest {
    RunRequest(const Configured& given, ExperimentKind kind, std::string command)
        : settings(given.settings),
          experiment(experiment_as_written(given, kind)),
          per_trial(kind == ExperimentKind::times ? settings.path("per_trial") : std::nullopt),
          trial_fields(read_trial_fields(settings, per_trial.has_value())),
          format(read_format(settings)) {
        experiment.command = std::move(command);
        protect_inputs(given, experiment, per_trial);
    }

    Settings settings;
    Experiment experiment;
    std::optional<std::string> per_trial;
    TrialFields::Choice trial_fields;
    ResultsWriter format;
};

Watched run_and_list(const RunRequest& request, Cluster& cluster) {
    TrialFields fields(request.trial_fields, request.experiment);
    std::optional<TrialList> list;
    Hooks hooks;
    hooks.on_opening = [&](const Opening& opening) {
        const int ranks = cluster.membership().size;
        tell(ranks == 1 ? "running " + opening.hardware
                        : fmt::format("running {} MPI ranks; rank 0 has {}", ranks, opening.hardware));
        if (has_random_seed(request.settings)) tell(fmt::format("the seed is {}", request.experiment.seed));
    };
    if (request.per_trial) hooks = with_trial_list(hooks, *request.per_trial, fields, list, request_stop);
    Watched run = watch(request.settings, hooks,
                        [&](const Hooks& watched) { return lead(cluster, request.experiment, watched); });
    if (!list) return run;
    const InterruptGuard guard;
    if (const std::optional<std::string> where = list->finish(!run.results.cancelled)) tell(*where);
    for (const std::string& warning : list->warnings()) tell_warning(warning);
    if (const std::optional<std::string>& failure = list->failure()) run.failures.push_back(*failure);
    return run;
}

void run_and_show(const RunRequest& request, Cluster& cluster) try {
    for (const Message& doubt : doubts_about(request.settings, request.experiment)) tell_warning(doubt);
    Watched run = run_and_list(request, cluster);
    for (Warning& warning : run.results.warnings) warning = request.settings.locate(warning);
    require_written(run, request.format);
    if (!run.results.cancelled || !request.experiment.out) show_results(run.results, request.format);
    require_whole(run.results, request.experiment);
} catch (const ParameterError& error) {
    throw request.settings.locate(error);
}

void run_as_job(RunRequest request) {
    const std::unique_ptr<MpiJob> job = join_job(request.experiment);
    if (has_random_seed(request.settings))
        request.experiment.seed = job->leaders_seed().value_or(request.experiment.seed);
    std::optional<InterruptGuard> guard;
    try {
        if (job->membership().rank == 0) {
            run_and_show(request, *job);
        } else {
            // To the end, since a launcher may kill rank 0 in the middle of its last save if another rank exits.
            guard.emplace();
            follow(*job, request.experiment, &interrupt_flag());
        }
        job->finish();
    } catch (const std::exception& error) {
        job->abort(explain_failure(error));
    }
}

}  // namespace

void run_command(const Arguments& arguments) {
    const Configured given = arguments.with_config();
    run_as_job({given, given.kind, arguments.command_line()});
}

void observe_command(const Arguments& arguments) {
    run_as_job({arguments.with_config(), ExperimentKind::curves, arguments.command_line()});
}

}  // namespace ringmarch::detail
