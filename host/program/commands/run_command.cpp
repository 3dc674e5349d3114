#include <fmt/format.h>

#include "commands/commands.hpp"
#include "commands/show_results.hpp"
#include "commands/watch.hpp"
#include "mpi/mpi_job.hpp"
#include "tables/trial_list.hpp"
#include "terminal/console.hpp"
#include "terminal/interrupt.hpp"
#include "terminal/messages.hpp"

namespace ringmarch::detail {
namespace {

/// The options of `run`, read and checked.
struct RunRequest {
    explicit RunRequest(Settings written)
        : settings(std::move(written)),
          experiment(experiment_as_written(settings)),
          per_trial(settings.path("per_trial")),
          format(read_format(settings)) {
        if (experiment.out && per_trial && is_store_file(*experiment.out, *per_trial))
            settings.find("per_trial")->refuse({"is one of the files of ", Mention{"out"}, "; pick another name"});
    }

    Settings settings;
    Experiment experiment;
    std::optional<std::string> per_trial;
    ResultsWriter format;
};

Results run_and_list(const RunRequest& request, Cluster* cluster) {
    std::optional<TrialList> list;
    Hooks hooks;
    hooks.on_opening = [&](const Opening& opening) {
        tell(cluster == nullptr
                 ? "running " + opening.hardware
                 : fmt::format("running {} MPI ranks; rank 0 has {}", cluster->membership().size, opening.hardware));
        // Only now, so that a run that is refused leaves an earlier list alone.
        if (request.per_trial) list.emplace(*request.per_trial);
    };
    if (request.per_trial) {
        hooks.on_trial = [&](const ListedTrial& trial) { list->add(trial); };
        hooks.on_progress = [&](const Progress& /*progress*/) { list->flush(); };
    }
    Results results = watch(hooks, [&](const Hooks& watched) {
        return cluster == nullptr ? run(request.experiment, watched) : lead(*cluster, request.experiment, watched);
    });
    if (list) list->flush();
    return results;
}

void run_and_show(const RunRequest& request, Cluster* cluster) try {
    const Results results = run_and_list(request, cluster);
    if (!results.cancelled || !request.experiment.out) show_results(results, request.format);
    require_whole(results, request.experiment);
} catch (const ParameterError& error) {
    throw request.settings.locate(error);
}

}  // namespace

void run_command(const Arguments& arguments) {
    const RunRequest request(arguments.with_config());
    const std::unique_ptr<MpiJob> job = join_mpi_job();
    if (!job) {
        run_and_show(request, nullptr);
        return;
    }
    try {
        if (job->membership().rank == 0) {
            run_and_show(request, job.get());
        } else {
            const InterruptGuard guard;
            follow(*job, request.experiment, &interrupt_flag());
        }
    } catch (const std::exception& error) {
        job->abort(explain_failure(error));
    }
}

}  // namespace ringmarch::detail
