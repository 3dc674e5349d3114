#pragma once

/// The commands, each given its options as text. They throw on failure.

#include "diagnostics/diagnostics.hpp"
#include "pictures/painter.hpp"
#include "tables/tables.hpp"
#include "terminal/terminal.hpp"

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
void show_results(const Results& results, ResultsWriter write);

/// As `fit` and `plot --fit` make it. It tells the user the stores' warnings, and leaves the fit's own to the caller.
Fit fit_stores(const std::vector<fs::path>& folders, const Settings& flags);

struct Watched {
    Results results;                    ///< Without the warnings that were told already.
    std::vector<std::string> failures;  ///< To write a store or a list.
};

/// Calls `work` with `hooks`, and adds what a terminal or a log needs: early warnings, progress as the `settings` ask,
/// and signals that cancel the work rather than end the program.
Watched watch(const Settings& settings, const Hooks& hooks, const std::function<Results(const Hooks&)>& work);

/// If something could not be written, shows the results so far, which may exist nowhere else, and throws.
void require_written(const Watched& watched, ResultsWriter write);

/// Throws `Interrupted`, saying what was kept, if the run of `experiment` was cancelled.
void require_whole(const Results& results, const Experiment& experiment);

}  // namespace ringmarch::detail
