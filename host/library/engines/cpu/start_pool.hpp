#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <vector>

#include "engines/cpu/lane_controls.hpp"
#include "engines/cpu/lanes.hpp"
#include "statistics/tally_builder.hpp"
#include "stream/start.hpp"

namespace ringmarch::detail {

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
