// The CPU engine where erratic locusts are few: gaps, jumps, calm steps, and trials that change groups.

#include "diagnostics/sample_points.hpp"
#include "engines/fleet.hpp"
#include "model/prepared_point.hpp"
#include "rules/switch_tracks.hpp"
#include "support/cpu_engines.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

/// More than two groups hold, so that lanes are refilled in both.
constexpr TrialRange past_two_groups{3, 75};

TEST(SmallP, TheReferenceGivesTheSameWhenItSkipsLaps) {
    const std::unique_ptr<Engine> skipping = make_reference_engine(Laps::skipped);
    const std::unique_ptr<Engine> stepping = make_reference_engine();
    for (const Point& point :
         {erratic_point(8, 3, Density{0.3}, 3e-4, 4000), erratic_point(6, 2, Locusts{6}, 5e-4, 4000),
          erratic_point(33, 2, Density{0.2}, 2e-4, 2000)}) {
        expect_same(*skipping, *stepping, point, 1, {0, 20}, Estimator::controlled);
        expect_same_observations(*skipping, *stepping, point, 1, {0, 20}, some_steps_of(point));
    }
}

/// What the trials of some points meet with before they end.
struct Hardships {
    int sure_gaps = 0;
    int gaps_in_doubt = 0;
    int crowded_steps = 0;
    int limits_inside_a_jump = 0;
    int locks = 0;

    void count(const Point& point, std::uint64_t seed, std::uint64_t trial, const TrialResult& result) {
        const PreparedPoint prepared(point, seed);
        const Plan& plan = prepared.plan();
        ASSERT_TRUE(plan.jumps);
        ErraticEvent from{0, 0};
        while (true) {
            const Block<Word> random = draw(plan.key, moment_of(trial, from.step), Purpose::erratic_gap, from.rank);
            const ErraticEvent event = next_erratic(plan.gaps, plan.key, trial, plan.start_locusts, from);
            if (event.step >= result.steps) break;
            ++(estimate_gap(plan.gaps.estimate, join(random[0], random[1])) == unsure_gap ? gaps_in_doubt : sure_gaps);
            crowded_steps += event.step == from.step && from.rank > 0 ? 1 : 0;
            from = {event.step, event.rank + 1};
        }
        limits_inside_a_jump += result.outcome == Outcome::censored && result.steps > from.step + 100'000 ? 1 : 0;
        locks += result.outcome == Outcome::never && result.steps > 0 ? 1 : 0;
    }
};

TEST(SmallP, EveryTargetEqualsTheReferenceDownToATinyP) {
    const std::unique_ptr<Engine> reference = make_reference_engine(Laps::skipped);
    const auto engines = cpu_engines();
    Hardships met;
    for (std::uint64_t seed = 0; const Point& point : rare_sample_points(5, 63, 6)) {
        expect_same(engines, *reference, point, ++seed, past_two_groups, Estimator::controlled);
        for (std::uint64_t trial = past_two_groups.begin;
             const TrialResult& result : results_of(*engines.front(), point, seed, past_two_groups))
            met.count(point, seed, trial++, result);
    }
    EXPECT_GT(met.sure_gaps, 1000);
    EXPECT_GT(met.gaps_in_doubt, 1000);
    EXPECT_GT(met.crowded_steps, 50);
    EXPECT_GT(met.limits_inside_a_jump, 500);
    EXPECT_GT(met.locks, 20);
}

TEST(SmallP, EveryTargetObservesWhatTheReferenceDoes) {
    const std::unique_ptr<Engine> reference = make_reference_engine(Laps::skipped);
    for (std::uint64_t seed = 0; const Point& point : rare_sample_points(6, 18, 4))
        expect_same_observations(cpu_engines(), *reference, point, ++seed, past_two_groups, some_steps_of(point));
}

TEST(SmallP, CalmStepsEqualTheReferenceAboveTheThresholdOfRareErraticLocusts) {
    const std::unique_ptr<Engine> reference = make_reference_engine();
    std::uint64_t seed = 0;
    for (const auto& [n, k, locusts] : {std::tuple{8, 3, 6}, {6, 4, 12}, {30, 5, 18}, {34, 3, 9}, {4, 9, 18}}) {
        for (const auto& [q, erratic_a_step] : {std::pair{1.0, 0.07}, {0.5, 0.2}, {0.0, 0.1}}) {
            const Point point{n, k, Locusts{locusts}, q, erratic_a_step / locusts, 0, Goal::global, 300};
            const PreparedPoint prepared(point, 0, Estimator::controlled);
            ASSERT_TRUE(prepared.plan().calm_steps && !prepared.plan().rare_erratic);
            expect_same(cpu_engines(), *reference, point, ++seed, past_two_groups, Estimator::controlled);
            expect_same_observations(cpu_engines(), *reference, point, seed, {0, 40}, {300});
        }
    }
}

/// One trial at a time, `scalar` estimates in fixed point and jumps only once all tracks are quiet.
TEST(SmallP, VectorsEqualPlainWordsOverManyWholeTrials) {
    const std::unique_ptr<Engine> scalar = make_cpu_engine(scalar_target);
    for (const VectorTarget* target : supported_targets()) {
        if (target->lanes == 1) continue;
        for (const double p : {1e-13, 1e-8, 1e-7, 5e-4})
            expect_same(*make_cpu_engine(*target), *scalar, erratic_point(12, 4, Density{0.5}, p), 7, {0, 300});
    }
}

TEST(SmallP, TheCellOfARankIsThatLocustsOwn) {
    for (Word occupied = 0x9E3779B9, sample = 0; sample < 3000; ++sample, occupied = occupied * 69069 + 1) {
        const Word cells = sample == 0 ? all_cells : occupied & (sample % 2 == 0 ? all_cells : occupied >> 7);
        Word rank = 0;
        for (Word left = cells; left != 0; left &= left - 1) ASSERT_EQ(cell_of_rank(cells, rank++), left & (0 - left));
    }
}

}  // namespace
}  // namespace ringmarch::detail
