#include "commands/watch.hpp"

#include <algorithm>

#include "terminal/interrupt.hpp"
#include "terminal/messages.hpp"
#include "terminal/progress_bar.hpp"

namespace ringmarch::detail {

Results watch(const Hooks& hooks, const std::function<Results(const Hooks&)>& work) {
    // Until the opening there is nothing to save, so a signal may end the program at once.
    std::optional<InterruptGuard> guard;
    ProgressBar bar;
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
        bar.show(progress);
    };
    Results results = work(watched);
    std::erase_if(results.warnings,
                  [&](const Warning& warning) { return std::ranges::count(told, warning.kind, &Warning::kind) > 0; });
    return results;
}

void require_whole(const Results& results, const Experiment& experiment) {
    if (!results.cancelled) return;
    if (!experiment.out) {
        throw Interrupted(
            "interrupted; the results are those of the completed ranges. With --out DIR, a run can be resumed");
    }
    throw Interrupted("interrupted; the work so far is saved in " + experiment.out->string() +
                      ", and the same command goes on from there");
}

}  // namespace ringmarch::detail
