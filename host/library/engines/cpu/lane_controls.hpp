#pragma once

#include <array>
#include <vector>

#include "ringmarch/rules/control_row.hpp"
#include "statistics/tally_builder.hpp"

namespace ringmarch::detail {

/// The controls of the trial in each lane of `W`.
template <class W, bool OneWord>
class LaneControls {
  public:
    /// For trials that make no step.
    LaneControls() = default;
    explicit LaneControls(const Plan& plan)
        : known_(plan.controlled && !plan.rational && !plan.erratic ? plan.shape.tracks : 0) {}

    /// `arena` has a trial's start in lane `index`.
    template <class Element>
    void begin(const Plan& plan, const Element* arena, int index, Word locusts) {
        starts_[index] = count_arena<OneWord>(plan.shape, arena, index, known());
        set_lane(per_locust_, index, per_locust(locusts));
        for (int term = 0; term < Term::count; ++term) {
            set_lane(luck_.low[term], index, 0);
            set_lane(luck_.high[term], index, 0);
        }
    }

    RINGMARCH_INLINE LuckCounter<W> counter(const Plan& plan) { return {plan, known()}; }
    RINGMARCH_INLINE void add_step(const LuckCounter<W>& counter) {
        luck_.add(terms_of(counter.plan, counter.sums, per_locust_));
    }

    template <class Element>
    void end(const Plan& plan, const Element* arena, int index, Word locusts, const TrialResult& result,
             TallyBuilder& tally) const {
        std::array<std::int64_t, widest_row> row{};
        write_row<W>(
            plan, {result, locusts, starts_[index], count_arena<OneWord>(plan.shape, arena, index).lead, luck_, index},
            row.data());
        tally.add_row({row.data(), static_cast<std::size_t>(row_width(plan.global))});
    }

  private:
    Cells<W>* known() { return known_.empty() ? nullptr : known_.data(); }

    Luck<W> luck_{};
    W per_locust_{};
    std::array<ArenaCounts, lane_count<W>> starts_{};
    std::vector<Cells<W>> known_;
};

}  // namespace ringmarch::detail
