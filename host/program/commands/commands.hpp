#pragma once

/// The commands, each given its options as text. They throw on failure.

#include "diagnostics/diagnostics.hpp"
#include "pictures/painter.hpp"
#include "tables/tables.hpp"

namespace ringmarch::detail {

/// The whole program. Returns its exit status.
int run_program(int argc, char** argv);
/// Runs the command that the words name, or answers `--help` or `--version`.
void run_command_line(int argc, char** argv);

void run_command(const Arguments& arguments);
void observe_command(const Arguments& arguments);
void report_command(const Arguments& arguments);
void fit_command(const Arguments& arguments);
void verify_command(const Arguments& arguments);
void merge_command(const Arguments& arguments);
void plot_command(const Arguments& arguments);
void paper_command(const Arguments& arguments);
void trace_command(const Arguments& arguments);
void bench_command(const Arguments& arguments);
void selftest_command(const Arguments& arguments);
void devices_command(const Arguments& arguments);

using ResultsWriter = void (*)(const Results&, const Sink&);

/// The one that `format` names.
inline ResultsWriter read_format(const Settings& settings) {
    constexpr std::array writers{write_table, write_summary_csv, write_json};
    return writers.at(read_choice<std::size_t>(settings, "format").value_or(0));
}

/// For a command whose `format` is a table or JSON.
inline bool wants_json(const Settings& settings) {
    return settings.choice<bool>("format", {"table", "json"}).value_or(false);
}

/// The results to standard output, and then their warnings to standard error.
inline void show_results(const Results& results, ResultsWriter write) {
    write(results, print);
    flush_output();
    tell_warnings(results.warnings);
}

/// As `fit` and `plot --fit` make it. It tells the user the stores' warnings, and leaves the fit's own to the caller.
inline Fit fit_stores(const std::vector<fs::path>& folders, const Settings& flags) {
    const FitOptions options = read_fit_options(flags);
    const std::optional<Estimator> estimator = read_estimator(flags);
    const auto stores =
        mapped(folders, [&](const auto& folder) { return load_means(folder, estimator, options.where); });
    for (const Results& results : stores) {
        for (const Warning& warning : results.warnings) {
            // The fit says what these mean for a curve.
            using enum Warning::Kind;
            if (warning.kind != doubtful && warning.kind != censored && warning.kind != never &&
                warning.kind != none_finish)
                tell_warning(warning.message);
        }
    }
    return fit({stores.begin(), stores.end()}, options);
}

struct Watched {
    Results results;                    ///< Without the warnings that were told already.
    std::vector<std::string> failures;  ///< To write a store or a list.
};

/// Calls `work` with `hooks`, and adds what a terminal or a log needs: early warnings, progress as the `settings` ask,
/// and signals that cancel the work rather than end the program.
inline Watched watch(const Settings& settings, const Hooks& hooks, const std::function<Results(const Hooks&)>& work) {
    // Until the opening there is nothing to save, so a signal may end the program at once.
    std::optional<InterruptGuard> guard;
    ProgressReport report(read_progress_style(settings));
    std::vector<Warning> told;
    Hooks watched = hooks;
    watched.cancel = &interrupt_flag();
    watched.on_opening = [&](const Opening& opening) {
        if (hooks.on_opening) hooks.on_opening(opening);
        tell_warnings(told = opening.warnings);
        guard.emplace();
    };
    watched.on_progress = [&](const Progress& progress) {
        if (hooks.on_progress) hooks.on_progress(progress);
        report.show(progress);
    };
    watched.on_warning = [&](const Warning& warning) {
        report.wipe();
        tell_warning(told.emplace_back(warning).message);
    };
    Watched outcome;
    try {
        outcome.results = work(watched);
    } catch (const SaveError& error) {
        outcome = {error.results(), {error.what()}};
    }
    std::erase_if(outcome.results.warnings,
                  [&](const Warning& warning) { return std::ranges::count(told, warning.kind, &Warning::kind) > 0; });
    return outcome;
}

/// If something could not be written, shows the results so far, which may exist nowhere else, and throws.
inline void require_written(const Watched& watched, ResultsWriter write) {
    if (watched.failures.empty()) return;
    std::string message = fmt::format("{}", fmt::join(watched.failures, "; "));
    try {
        if (std::ranges::any_of(watched.results.points,
                                [](const PointResult& one) { return one.tally.trials() > 0; })) {
            show_results(watched.results, write);
            message += "; the results so far were printed";
        }
    } catch (const std::system_error& error) {
        message += fmt::format("; {}", error.what());
    }
    throw std::runtime_error(message);
}

/// Throws `Interrupted`, saying what was kept, if the run of `experiment` was cancelled.
inline void require_whole(const Results& results, const Experiment& experiment) {
    if (!results.cancelled) return;
    if (!experiment.out) {
        throw Interrupted(
            "interrupted; the results are those of the completed ranges. With --out DIR, a run can be resumed");
    }
    throw Interrupted("interrupted; the work so far is saved in " + experiment.out->string() +
                      ", and the same command goes on from there");
}

}  // namespace ringmarch::detail
