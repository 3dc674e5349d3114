#include "scheduling/workers.hpp"

#include "engines/gpu.hpp"
#include "ringmarch/error.hpp"
#include "statistics/binning.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {

std::vector<Subject> subjects_of(const std::vector<Task>& tasks) {
    std::vector<Subject> subjects;
    subjects.reserve(tasks.size());
    for (const Task& task : tasks) {
        const Record& record = *task.record;
        subjects.push_back({record.point, record.seed, record.number, record.demand.estimator,
                            resolution_of(record.tally), record.tally.observed.at});
    }
    return subjects;
}

Workers::Workers(const std::vector<std::unique_ptr<Engine>>& engines, const std::vector<Subject>& subjects,
                 JobSource& source)
    : subjects_(subjects), source_(source) {
    try {
        for (const std::unique_ptr<Engine>& engine : engines) {
            threads_.emplace_back([this, own = engine.get()] {
                try {
                    work(*own);
                } catch (...) {
                    source_.fail(std::current_exception());
                }
            });
        }
    } catch (const std::system_error& error) {
        stop();
        throw Error(Message{"cannot start another thread; lower ", Mention{"threads"}, ": ", error.what()});
    }
}

void Workers::stop() {
    cancel_ = true;
    source_.close();
    threads_.clear();
}

void Workers::work(Engine& engine) const {
    std::optional<Job> job;
    try {
        // The next point is not known yet; the last one is nearly always like it.
        std::uint64_t width = subjects_.empty() ? 1 : engine.width(subjects_.front().point);
        for (job = source_.take(width); job; job = source_.take(width)) {
            const Subject& subject = subjects_.at(job->task);
            width = engine.width(subject.point);
            std::vector<TrialResult> trials;
            const Stopwatch clock;
            const RunControl control{&cancel_, job->lists_trials ? &trials : nullptr, subject.estimator,
                                     subject.resolution, subject.at};
            std::optional<Tally> tally = engine.run(subject.point, subject.seed, job->range, control);
            if (!tally) return;
            source_.give({*job, std::move(*tally), width, clock.seconds(), std::move(trials)});
        }
    } catch (const GpuFailure& failure) {
        source_.withdraw({job, failure.message()});
    }
}

}  // namespace ringmarch::detail
