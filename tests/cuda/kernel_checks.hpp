#pragma once

#include "batch_runner.hpp"
#include "cuda/small_cases.hpp"
#include "model/prepared_point.hpp"

namespace ringmarch::detail {

/// Compares each trial's result and final arena, and the controls, with the reference's. False if the kernel cannot
/// take the point.
inline bool expect_reference_trials(const GpuOptions& options, const Point& point, std::uint64_t seed, TrialRange range,
                                    Estimator estimator = Estimator::plain) {
    const PreparedPoint prepared(point, seed, estimator);
    BatchRunner runner(options);
    const std::optional<KernelFit> fit = runner.fit(prepared.plan(), options.kernel);
    if (!fit) return false;
    const Batch batch = runner.run(prepared.plan(), *fit, range, {}, true).value();
    const std::vector<TrialResult> results = runner.results_of(batch);
    for (Word trial = 0; trial < batch.size; ++trial) {
        expect_as_reference(point, seed, range.begin + trial, results[trial],
                            runner.final_arena(prepared.plan(), batch, trial));
    }
    if (estimator == Estimator::plain) return true;
    EXPECT_TRUE(runner.controls_of(prepared.plan(), batch) ==
                make_engine(Backend::reference)->run(point, seed, range, {.estimator = estimator}).value().controls)
        << describe(point) << ", until " << name_of(point.until) << ", seed " << seed;
    return true;
}

/// The same for the sums of the observables.
inline bool expect_reference_observations(const GpuOptions& options, const Point& point, std::uint64_t seed,
                                          TrialRange range, const std::vector<std::uint64_t>& at) {
    const PreparedPoint prepared(point, seed, Estimator::plain, at);
    BatchRunner runner(options);
    const std::optional<KernelFit> fit = runner.fit(prepared.plan(), options.kernel);
    if (!fit) return false;
    EXPECT_TRUE(runner.observe(prepared.plan(), *fit, range, {.at = at}) ==
                make_engine(Backend::reference)->run(point, seed, range, {.at = at}).value().observed.sums)
        << describe(point) << ", seed " << seed;
    return true;
}

}  // namespace ringmarch::detail
