#pragma once

#include <functional>

#include "ringmarch/experiment.hpp"

namespace ringmarch::detail {

/// Calls `work` with `hooks`, and adds what a terminal needs: early warnings, a progress bar, and signals that cancel
/// the work rather than end the program. The results leave out the warnings that were told.
Results watch(const Hooks& hooks, const std::function<Results(const Hooks&)>& work);

/// Throws `Interrupted`, saying what was kept, if the run of `experiment` was cancelled.
void require_whole(const Results& results, const Experiment& experiment);

}  // namespace ringmarch::detail
