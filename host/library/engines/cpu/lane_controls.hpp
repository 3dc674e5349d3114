#pragma once

#include <array>
#include <vector>

#include "engines/cpu/step/control_counts.hpp"
#include "rules/control_row.hpp"
#include "statistics/tally_builder.hpp"

namespace ringmarch::detail {

template <class W>
RINGMARCH_INLINE void add_row(const Plan& plan, const CountedTrial<W>& trial, TallyBuilder& tally) {
    std::array<std::int64_t, widest_row> row{};
    write_row(plan, trial, row.data());
    tally.add_row({row.data(), static_cast<std::size_t>(row_width(plan.global))});
}

/// The controls of the trial in each lane.
template <class Group>
class LaneControls {
    using W = typename Group::Lanes;

  public:
    explicit LaneControls(const Group& group)
        : group_(group), known_(keeps_counts(group.plan) ? group.shape().tracks : 0) {}

    /// Lane `index` has a trial's start.
    void begin(int index, Word locusts) {
        starts_[index] = count_arena<Group::one_word>(group_.shape(), group_.arena(index), known(), index);
        set_lane(per_locust_, index, per_locust(locusts));
        set_fields(term_sums_, index, TermSums<Word>{});
    }

    /// Goes on, in the one lane of a spread group, with those of lane `index` of `other`.
    template <class OtherGroup>
    void take_over(const LaneControls<OtherGroup>& other, int index) {
        starts_[0] = other.starts_[index];
        per_locust_ = lane(other.per_locust_, index);
        term_sums_ = fields_of<Word>(other.term_sums_, index);
    }

    /// Only where locusts switch, so that no counts are kept by track.
    RINGMARCH_INLINE void swap_lane(int index, LaneControls& other, int other_index) {
        std::swap(starts_[index], other.starts_[other_index]);
        swap_lanes<W>(per_locust_, index, other.per_locust_, other_index);
        swap_lanes<W>(term_sums_, index, other.term_sums_, other_index);
    }

    /// Between the march and the switches.
    [[gnu::noinline]] void add_step() {
        if constexpr (Group::spread) {
            term_sums_.add(terms_of(group_.plan, count_spread(group_), per_locust_));
        } else {
            term_sums_.add(terms_of(group_.plan, count_side_by_side(group_, known()), per_locust_));
        }
    }

    void end(int index, Word locusts, const TrialResult& result, TallyBuilder& tally) const {
        const std::int64_t last_lead = count_arena<Group::one_word>(group_.shape(), group_.arena(index)).lead;
        add_row<W>(group_.plan, {result, locusts, starts_[index], last_lead, term_sums_, index}, tally);
    }

  private:
    template <class>
    friend class LaneControls;

    static bool keeps_counts(const Plan& plan) {
        return !Group::spread && plan.controlled && !plan.rational && !plan.erratic && !plan.variants.reverses;
    }
    Cells<W>* known() { return known_.empty() ? nullptr : known_.data(); }

    TermSums<W> term_sums_{};
    W per_locust_{};
    const Group& group_;
    std::array<ArenaCounts, lane_count<W>> starts_{};
    std::vector<Cells<W>> known_;
};

}  // namespace ringmarch::detail
