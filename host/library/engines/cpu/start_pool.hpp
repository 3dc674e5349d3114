#pragma once

#include "engines/cpu/step/counts.hpp"
#include "statistics/tally.hpp"
#include "stream/start.hpp"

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

struct PooledStart {
    std::uint64_t trial;
    Word locusts;
};

/// Draws starts a whole `W` at a time and hands them out one by one. Trials that end at their start
/// go straight to the tally, unless they are observed.
template <class W, bool OneWord>
class StartPool {
  public:
    StartPool(const Plan& plan, TrialRange range, TallyBuilder& tally) : plan_(plan), tally_(tally), undrawn_(range) {
        constexpr std::int64_t most_pooled_words = 1 << 19;
        if (4 * range.size() > lane_count<W> && std::int64_t{plan.shape.words} * lane_count<W> <= most_pooled_words) {
            starts_.resize(plan.shape.words);
        } else {
            single_start_.resize(plan.shape.words);
        }
    }

    /// Copies the next start into `arena`. Gives nothing once the range is used up.
    template <class Pointer>
    std::optional<PooledStart> take(Pointer arena, const RunControl& control) {
        while (waiting_ == 0) {
            if (undrawn_.size() == 0 || control.cancelled()) return std::nullopt;
            starts_.empty() ? draw_more(single_start_) : draw_more(starts_);
        }
        const int index = std::countr_zero(waiting_);
        waiting_ &= waiting_ - 1;
        starts_.empty() ? copy_start(single_start_, index, arena) : copy_start(starts_, index, arena);
        return PooledStart{first_trial_ + index, lane(locusts_, index)};
    }

  private:
    template <class Drawn, class Pointer>
    RINGMARCH_INLINE static void copy_start(const std::vector<Cells<Drawn>>& starts, int index, Pointer arena) {
        for (const Cells<Drawn>& cells : starts) {
            arena[0].cw = lane(cells.cw, index);
            arena[0].ccw = lane(cells.ccw, index);
            ++arena;
        }
    }

    template <class Drawn>
    [[gnu::noinline]] void draw_more(std::vector<Cells<Drawn>>& starts) {
        const std::uint64_t count = std::min<std::uint64_t>(undrawn_.size(), lane_count<Drawn>);
        first_trial_ = undrawn_.begin;
        undrawn_.begin += count;
        Moment<Drawn> moment{};
        for (int index = 0; index < lane_count<Drawn>; ++index)
            set_fields(moment, index, moment_of(first_trial_ + index, 0));
        const Drawn locusts = place_start(plan_, moment, starts.data());
        set_part(locusts_, 0, locusts);

        const Word drawn = all_cells >> (word_bits - count);
        Census<Drawn> census = take_census(Ring<OneWord>{plan_.shape}, starts.data());
        if (plan_.variants.counts_heads) census.clockwise = count_clockwise(plan_.shape.words, starts.data());
        const Word ended = plan_.observed ? 0 : drawn & lanes_of(has_ended(plan_, census, locusts, moment));
        each_lane(ended, [&](int index) RINGMARCH_LAMBDA {
            const TrialResult result = result_in_lane(plan_, census, locusts, index, 0);
            tally_.add(first_trial_ + index, result);
            if (plan_.controlled) add_row_of_start(starts, index, result);
        });
        waiting_ = drawn & ~ended;
    }

    template <class Drawn>
    [[gnu::noinline]] void add_row_of_start(const std::vector<Cells<Drawn>>& starts, int index,
                                            const TrialResult& result) {
        single_start_.resize(starts.size());
        copy_start(starts, index, single_start_.data());
        const ArenaCounts counts = count_arena<OneWord>(plan_.shape, single_start_.data());
        add_row<Word>(plan_, {result, lane(locusts_, index), counts, counts.lead, TermSums<Word>{}, 0}, tally_);
    }

    W locusts_{};
    const Plan& plan_;
    TallyBuilder& tally_;
    TrialRange undrawn_;
    std::vector<Cells<W>> starts_;  ///< None where the trials are too few or too large to draw together.
    std::vector<Cells<Word>> single_start_;
    std::uint64_t first_trial_ = 0;
    Word waiting_ = 0;
};

}  // namespace ringmarch::detail
