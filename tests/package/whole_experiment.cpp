// Runs a sweep to a precision into a store, cancels it, resumes it, and merges two shards of it. The results go to
// files, for comparing with the command's. It prints only if something is wrong.

#include <fstream>
#include <iostream>
#include <ringmarch/ringmarch.hpp>

namespace {

void require(bool holds, const char* what) {
    if (!holds) throw std::logic_error(what);
}

void save(const ringmarch::Results& results, const char* name) {
    std::ofstream file(name);
    ringmarch::write_summary_csv(results, [&](std::string_view text) { file << text; });
}

std::uint64_t trials_in(const ringmarch::Results& results) {
    std::uint64_t trials = 0;
    for (const ringmarch::PointResult& point : results.points) trials += point.tally.trials();
    return trials;
}

ringmarch::Results run_until_some_are_done(const ringmarch::Experiment& experiment) {
    std::atomic<bool> cancel = false;
    return ringmarch::run(experiment,
                          {.on_trial = [&](const ringmarch::ListedTrial&) { cancel = true; }, .cancel = &cancel});
}

}  // namespace

int main() try {
    const ringmarch::Sweep sweep{.n = {8, 10}, .k = {3}, .q = {0, 1}, .p = ringmarch::parse_real_sweep("0.1:0.3:0.1")};
    ringmarch::Experiment experiment{.points = ringmarch::points_of(sweep), .precision = 0.005, .seed = 7};
    // Few threads, so that most of the work is still waiting when the first trial is heard of.
    experiment.hardware = {.backend = ringmarch::Backend::cpu, .threads = 2};
    experiment.out = "whole";

    const ringmarch::Results cancelled = run_until_some_are_done(experiment);
    require(cancelled.cancelled && trials_in(cancelled) > 0, "the cancelled run returned nothing");
    require(trials_in(ringmarch::load("whole")) == trials_in(cancelled), "the cancelled run was not saved");

    experiment.hardware = {};
    ringmarch::Progress last;
    const ringmarch::Results resumed =
        ringmarch::run(experiment, {.on_progress = [&](const ringmarch::Progress& progress) { last = progress; }});
    require(!resumed.cancelled && trials_in(resumed) > trials_in(cancelled), "the run did not go on");
    require(static_cast<std::uint64_t>(last.trials_done) == trials_in(resumed) - trials_in(cancelled),
            "the resumed run did not do just the missing trials");
    save(resumed, "resumed.csv");

    for (const std::uint64_t index : {0U, 1U}) {
        experiment.shard = {index, 2};
        experiment.out = "shard-" + std::to_string(index);
        require(trials_in(ringmarch::run(experiment)) < trials_in(resumed), "a shard did everything");
    }
    save(ringmarch::merge({.stores = {"shard-1", "shard-0"}, .out = "merged"}), "merged.csv");
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
