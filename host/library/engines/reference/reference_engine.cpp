#include "engines/reference/reference_engine.hpp"

#include "engines/reference/cell_rules.hpp"
#include "model/prepared_point.hpp"
#include "statistics/tally_builder.hpp"

namespace ringmarch::detail {
namespace {

std::optional<TrialResult> run_trial(const Point& point, const Plan& plan, std::uint64_t trial,
                                     const RunControl& control) {
    Arena arena = draw_start(plan, trial);
    CellDraws draws(plan, trial, arena.locusts());
    StepReport report;
    for (std::uint64_t step = 0; !control.cancelled(); ++step) {
        if (const std::optional<TrialResult> result = judge_cells(point, arena, step)) return result;
        draws.begin_step(step);
        step_cells(arena, draws, report);
    }
    return std::nullopt;
}

class ReferenceEngine final : public Engine {
  public:
    [[nodiscard]] std::string name() const override { return "reference"; }
    [[nodiscard]] std::uint64_t width(const Point& /*point*/) const override { return 1; }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        const PreparedPoint prepared(point, seed);
        TallyBuilder tally(seed, range, control.results);
        for (std::uint64_t trial = range.begin; trial < range.end; ++trial) {
            const std::optional<TrialResult> result = run_trial(point, prepared.plan(), trial, control);
            if (!result) return std::nullopt;
            tally.add(trial, *result);
        }
        return std::move(tally).finish();
    }
};

}  // namespace

std::unique_ptr<Engine> make_reference_engine() { return std::make_unique<ReferenceEngine>(); }

}  // namespace ringmarch::detail
