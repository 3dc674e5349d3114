#include "engines/reference/reference_engine.hpp"

#include "cell_rules/cell_rules.hpp"
#include "engines/reference/cell_controls.hpp"
#include "engines/reference/cell_observer.hpp"
#include "engines/reference/lap_skipper.hpp"
#include "model/prepared_point.hpp"
#include "statistics/tally_builder.hpp"

namespace ringmarch::detail {
namespace {

/// Returns false if it was cancelled.
bool run_trial(const Point& point, const Plan& plan, Laps laps, std::uint64_t trial, const RunControl& control,
               TallyBuilder& tally) {
    Arena arena = draw_start(plan, trial);
    CellDraws draws(plan, trial, arena.locusts());
    StepReport report;
    std::optional<CellControls> controls;
    if (plan.controlled) controls.emplace(plan, arena);
    LapSkipper skipper(plan, laps);
    for (std::uint64_t step = 0; !control.cancelled(); ++step) {
        step = skipper.skip(arena, draws, step, plan.max_steps);
        if (const std::optional<TrialResult> result = judge_cells(point, arena, step)) {
            tally.add(trial, *result);
            if (controls) tally.add_row(controls->row(*result));
            return true;
        }
        draws.begin_step(step);
        step_cells(point, arena, draws, report);
        if (controls) controls->add_step(report.conflicts, arena);
    }
    return false;
}

class ReferenceEngine final : public Engine {
  public:
    explicit ReferenceEngine(Laps laps) : laps_(laps) {}

    [[nodiscard]] std::string name() const override { return "reference"; }
    [[nodiscard]] std::uint64_t width(const Point& /*point*/) const override { return 1; }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        const PreparedPoint prepared(point, seed, control.estimator, control.at);
        const Plan& plan = prepared.plan();
        TallyBuilder tally(seed, range, control, point.k);
        for (std::uint64_t trial = range.begin; trial < range.end; ++trial) {
            const bool whole = plan.observed ? observe_cells(point, plan, laps_, trial, control, tally)
                                             : run_trial(point, plan, laps_, trial, control, tally);
            if (!whole) return std::nullopt;
        }
        return std::move(tally).finish();
    }

    Laps laps_;
};

}  // namespace

std::unique_ptr<Engine> make_reference_engine(Laps laps) { return std::make_unique<ReferenceEngine>(laps); }

}  // namespace ringmarch::detail
