#pragma once

#include <deque>

#include "batch_runner.hpp"
#include "cuda/small_cases.hpp"
#include "model/prepared_point.hpp"

namespace ringmarch::detail {

/// The same range of each point, as the parts of one batch.
struct SameRanges {
    SameRanges(std::span<const Point> points, std::uint64_t seed, TrialRange range, const RunControl& control = {}) {
        for (const Point& point : points) {
            const Plan& plan = prepared.emplace_back(point, seed, control.estimator, control.at).plan();
            parts.push_back({&plan, seed, range, control});
        }
    }

    [[nodiscard]] std::optional<KernelFit> fit(const GpuOptions& options) const {
        return KernelFitter(options).fit(plans_of(parts), trials_in(parts));
    }

    std::deque<PreparedPoint> prepared;
    std::vector<PlannedRange> parts;
};

/// Runs the points as one batch, without the engine's own comparison. It holds each trial's result and last arena, or
/// its observables, and each point's tally against the reference's. False if the kernel cannot take the points.
inline bool expect_reference_batch(const GpuOptions& options, std::span<const Point> points, std::uint64_t seed,
                                   TrialRange range, const RunControl& control) {
    const SameRanges ranges(points, seed, range, control);
    const std::optional<KernelFit> fit = ranges.fit(options);
    if (!fit) return false;
    const bool observed = !control.at.empty();
    const BatchLayout layout(ranges.parts, observed ? 2 : no_trial);
    BatchRunner runner(options, std::make_shared<SharedByStreams>());
    const BatchOutput output = runner.run(layout, *fit, {.lists_results = !observed}).value();
    EXPECT_TRUE(output.counts_add_up);
    for (Word position = 0; position < layout.size() && !observed; ++position) {
        expect_as_reference(points[layout.part_at(position)], seed, layout.trial_at(position),
                            unpack_result(output.results->at(position)), *output.arenas.at(position));
    }
    const std::vector<Tally> tallies = finish_on_cpu(layout, output).value().tallies;
    for (std::size_t part = 0; part < points.size(); ++part) {
        EXPECT_TRUE(tallies[part] == make_engine(Backend::reference)->run(points[part], seed, range, control))
            << describe(points[part]) << ", until " << name_of(points[part].until) << ", seed " << seed;
    }
    return true;
}

inline bool expect_reference_trials(const GpuOptions& options, const Point& point, std::uint64_t seed, TrialRange range,
                                    Estimator estimator = Estimator::plain) {
    return expect_reference_batch(options, {&point, 1}, seed, range, {.estimator = estimator});
}

}  // namespace ringmarch::detail
