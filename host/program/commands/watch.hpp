#pragma once

#include <functional>
#include <string>
#include <vector>

#include "commands/show_results.hpp"
#include "ringmarch/experiment.hpp"

namespace ringmarch::detail {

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
