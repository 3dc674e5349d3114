#include "scheduling/workers.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "model/work.hpp"
#include "ringmarch/error.hpp"
#include "statistics/binning.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {
namespace {}  // namespace

std::vector<Subject> subjects_of(const std::vector<Task>& tasks) {
    std::vector<Subject> subjects;
    subjects.reserve(tasks.size());
    for (const Task& task : tasks) {
        const Record& record = *task.record;
        subjects.push_back(
            {record.point, record.seed, record.number, resolution_of(record.tally), record.tally.observed.at});
    }
    return subjects;
}

Workers::Workers(const Fleet& fleet, const std::vector<Subject>& subjects, JobSource& source)
    : fleet_(fleet), subjects_(subjects), source_(source), working_(fleet.engines.size()) {
    try {
        start(fleet, threads_);
    } catch (...) {
        stop();
        throw;
    }
}

void Workers::start(const Fleet& fleet, std::vector<std::jthread>& threads) try {
    for (const std::unique_ptr<Engine>& engine : fleet.engines) {
        threads.emplace_back([this, own = engine.get()] {
            try {
                work(*own);
            } catch (...) {
                source_.fail(std::current_exception());
            }
        });
    }
} catch (const std::system_error& error) {
    throw Error(Message{"cannot start another thread; lower ", Mention{"threads"}, ": ", error.what()});
}

void Workers::stop() {
    cancel_ = true;
    source_.close();
    threads_.clear();
    successor_threads_.clear();
}

void Workers::work(Engine& engine) {
    std::vector<Job> jobs;
    try {
        // The next point is not known yet; the last one is nearly always like it.
        JobRequest request{subjects_.empty() ? 1 : engine.width(subjects_.front().point), engine.device().has_value()};
        while (!(jobs = source_.take(request)).empty()) {
            // In the order of the sweep, like points lie side by side in a batch.
            std::ranges::stable_sort(jobs, {}, &Job::task);
            request.width = engine.width(subjects_.at(jobs.front().task).point);
            std::vector<JobResult> results = run(engine, jobs, request.width);
            if (results.empty()) return;
            source_.give(std::move(results));
        }
    } catch (const GpuFailure& failure) {
        withdraw({std::move(jobs), failure.message()});
    }
}

std::vector<JobResult> Workers::run(Engine& engine, std::span<const Job> jobs, std::uint64_t width) const {
    std::vector<JobResult> results(jobs.size());
    std::vector<PointRange> ranges;
    std::map<std::size_t, Point> points;  // The jobs of a task share one.
    std::uint64_t trials = 0;
    for (const Job& job : jobs) {
        const Subject& subject = subjects_.at(job.task);
        std::vector<TrialResult>* const list = job.lists_trials ? &results[ranges.size()].trials : nullptr;
        Point& point = points.try_emplace(job.task, subject.point).first->second;
        point.max_steps = job.max_steps;
        ranges.push_back(
            {&point, subject.seed, job.range, {&cancel_, list, job.estimator, subject.resolution, subject.at}});
        trials += job.range.size();
    }
    const Stopwatch clock;
    std::optional<std::vector<Tally>> tallies = engine.run_together(ranges);
    if (!tallies) return {};
    const double seconds = clock.seconds();

    std::vector<double> efforts(jobs.size(), 1);
    // A batch's time is divided among its jobs by these.
    for (std::size_t job = 0; job < jobs.size() && jobs.size() > 1; ++job) {
        const Tally& tally = (*tallies)[job];
        efforts[job] =
            effort_of(*ranges[job].point, static_cast<double>(tally.steps), static_cast<double>(tally.trials()));
    }
    const double all_effort = std::accumulate(efforts.begin(), efforts.end(), 0.0);
    for (std::size_t job = 0; job < jobs.size(); ++job) {
        results[job] = {jobs[job], std::move((*tallies)[job]), std::min(width, trials),
                        seconds * efforts[job] / all_effort, std::move(results[job].trials)};
    }
    return results;
}

void Workers::withdraw(Withdrawal withdrawal) {
    if (--working_ > 0 || !fleet_.make_successor) {
        source_.withdraw(std::move(withdrawal));
        return;
    }
    successor_ = fleet_.make_successor();
    withdrawal.successors = successor_.engines.size();
    source_.withdraw(std::move(withdrawal));
    start(successor_, successor_threads_);
}

}  // namespace ringmarch::detail
