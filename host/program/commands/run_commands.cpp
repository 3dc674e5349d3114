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

/// In the order of the figure: the sparse row, then the dense one.
constexpr std::array<std::string_view, 6> panel_names{"a-sparse", "b-sparse", "c-sparse",
                                                      "a-dense",  "b-dense",  "c-dense"};

/// A mean that Amir, Agmon and Bruckstein give in their text. All have n = 30.
struct QuotedMean {
    std::string_view panel;
    int k;
    double q;
    double p;
    double mean;
};

constexpr auto quoted_means = std::to_array<QuotedMean>({
    {"a-sparse", 30, 1, 0, 13.5},
    {"a-sparse", 30, 0, 0, 25},
    {"c-sparse", 5, 1, 0.02, 1974},
    {"c-sparse", 5, 0, 0.02, 232},
    {"c-dense", 5, 1, 0.02, 669},
});

void add_comparisons(Rows& rows, std::string_view panel, const Results& results) {
    for (const QuotedMean& quote : quoted_means) {
        const auto found = std::ranges::find_if(results.points, [&](const PointResult& one) {
            return quote.panel == panel && one.point.k == quote.k && one.point.q == quote.q && one.point.p == quote.p;
        });
        if (found == results.points.end() || !found->summary.mean) continue;
        const Summary& summary = found->summary;
        const double mean = summary.mean.value_or(0);
        rows.push_back({describe(found->point), fmt::format("{}", quote.mean), to_interval_digits(mean, summary),
                        to_interval_digits(summary.ci_high.value_or(mean) - mean, summary),
                        fmt::format("{:+.1f}%", 100 * (mean / quote.mean - 1)), with_commas(found->tally.trials()),
                        with_commas(found->tally.trials() - found->tally.finished)});
    }
}

Results run_panel(const Settings& flags, const Experiment& experiment, std::size_t index) {
    Hooks hooks;
    hooks.on_opening = [&](const Opening& opening) {
        if (index == 0) tell("running " + opening.hardware);
        tell(fmt::format("panel {} of {}: {}", index + 1, panel_names.size(), panel_names.at(index)));
    };
    Watched panel = watch(flags, hooks, [&](const Hooks& watched) { return run(experiment, watched); });
    require_written(panel, write_table);
    require_whole(panel.results, experiment);
    for (const Warning& warning : panel.results.warnings) {
        // The table and the figure show the unfinished trials.
        using enum Warning::Kind;
        if (std::ranges::count(std::array{kept_file, uncontrolled, disagreement, doubtful}, warning.kind) > 0)
            tell_warning(warning.message);
    }
    return std::move(panel.results);
}

}  // namespace

void run_command(const Arguments& arguments) {
    const Configured given = arguments.with_config();
    run_as_job({given, given.kind, arguments.command_line()});
}

void observe_command(const Arguments& arguments) {
    run_as_job({arguments.with_config(), ExperimentKind::curves, arguments.command_line()});
}

void paper_command(const Arguments& arguments) {
    const fs::path folder = arguments.flags.path("out").value_or("paper");
    std::vector<Experiment> experiments;
    for (const std::string_view panel : panel_names) {
        Settings settings = read_bundled_config(fmt::format("paper-{}", panel));
        settings.override_with(arguments.flags);
        settings.set("out", folder / panel);
        // A random seed is drawn once for all.
        if (!experiments.empty()) settings.set("seed", std::to_string(experiments.front().seed));
        experiments.emplace_back(experiment_as_written({settings, {}})).command = arguments.command_line();
    }

    Drawing drawing{{}, R"(figure, panels = drawing.figure(6, x_scale="linear", y_scale="linear")
for panel, letter, results in zip(panels, "abcabc", data):
    panel.title_mark = f"({letter}) "
    drawing.mean(panel, results)
)"};
    Rows rows{{"point", "paper", "ringmarch", "+- (95%)", "difference", "trials", "unfinished"}};
    for (std::size_t index = 0; index < experiments.size(); ++index) {
        const std::string_view panel = panel_names[index];
        const Results results = run_panel(arguments.flags, experiments[index], index);
        drawing.data.push_back(means_to_draw(results));
        add_comparisons(rows, panel, results);
    }
    print(fmt::format("Mean time to consensus over the finished trials, seed {}\n\n", experiments.front().seed));
    write_columns(rows, print, 1);
    print("\n");
    flush_output();
    std::array painters{Painter(folder / "figure.png", {}), Painter(folder / "figure-print.pdf", {})};
    for (Painter& painter : painters) print(painter.draw(drawing) + "\n");
}

}  // namespace ringmarch::detail
