#include "session/run_tasks.hpp"

#include <algorithm>

#include "cluster/leader.hpp"
#include "session/progress_bar.hpp"
#include "system/interrupt.hpp"

namespace ringmarch::detail {

void run_tasks(std::vector<Task> tasks, const Fleet& fleet, const RunParts& parts) {
    std::vector<Subject> subjects;
    subjects.reserve(tasks.size());
    for (const Task& task : tasks) subjects.push_back({task.record->point, task.record->seed});
    const bool lists_trials = static_cast<bool>(parts.listener);
    const bool open_ended = std::ranges::any_of(tasks, &Task::seeks_precision);

    const InterruptGuard guard;
    Dispatcher dispatcher(std::move(tasks), fleet.engines.size(), parts.listener);
    std::optional<Leader> leader;
    if (parts.cluster != nullptr) leader.emplace(*parts.cluster, dispatcher, parts.fingerprint);
    const std::chrono::milliseconds patience{leader ? 1 : 50};

    std::exception_ptr failure;
    {
        ProgressBar bar(open_ended);
        const Workers workers(fleet.engines, subjects, lists_trials, dispatcher);
        const auto attend = [&] {
            if (interrupt_requested()) throw Interrupted("interrupted");
            if (leader) leader->serve();
            return dispatcher.wait_until_finished(patience);
        };
        // A failed save passes straight through: there is then no sense in trying another.
        for (bool finished = false; !finished && !failure;) {
            if (parts.saver != nullptr) parts.saver->keep_up(dispatcher);
            bar.show(dispatcher.progress());
            try {
                finished = attend();
            } catch (...) {
                failure = std::current_exception();
            }
        }
    }
    if (parts.saver != nullptr) parts.saver->finish(dispatcher, static_cast<bool>(failure));
    if (failure) std::rethrow_exception(failure);
    if (leader) leader->dismiss();
}

}  // namespace ringmarch::detail
