#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <vector>

#include "engines/cpu/lane_controls.hpp"
#include "engines/cpu/lanes.hpp"
#include "ringmarch/rules/slot.hpp"
#include "ringmarch/stream/start.hpp"
#include "statistics/tally_builder.hpp"

namespace ringmarch::detail {

struct PooledStart {
    std::uint64_t trial;
    Word locusts;
};

/// Draws starts a whole vector at a time and hands them out one by one. Trials that end at their start
/// go straight to the tally, unless they are observed.
template <class W, bool OneWord>
class StartPool {
  public:
    StartPool(const Plan& plan, TrialRange range, TallyBuilder& tally)
        : plan_(plan), tally_(tally), undrawn_(range), starts_(plan.shape.words) {}

    /// Copies the next start into one lane of `arena`. Gives nothing once the range is used up.
    std::optional<PooledStart> take(Slot<W>* arena, int to_lane, const RunControl& control) {
        while (waiting_ == 0) {
            if (undrawn_.size() == 0 || control.cancelled()) return std::nullopt;
            draw_more();
        }
        const int from_lane = std::countr_zero(waiting_);
        waiting_ &= waiting_ - 1;
        for (const Cells<W>& cells : starts_) {
            set_lane(arena->cw, to_lane, lane(cells.cw, from_lane));
            set_lane(arena->ccw, to_lane, lane(cells.ccw, from_lane));
            ++arena;
        }
        return PooledStart{first_trial_ + from_lane, lane(locusts_, from_lane)};
    }

  private:
    [[gnu::noinline]] void draw_more() {
        const std::uint64_t count = std::min<std::uint64_t>(undrawn_.size(), lane_count<W>);
        first_trial_ = undrawn_.begin;
        undrawn_.begin += count;
        Moment<W> moment{};
        for (int index = 0; index < lane_count<W>; ++index) set_moment(moment, index, first_trial_ + index, 0);
        locusts_ = place_start(plan_, moment, starts_.data());

        const Word drawn = (Word{1} << count) - 1;
        const Census<W> census = take_census(Ring<OneWord>{plan_.shape}, starts_.data());
        const Word ended = plan_.observed ? 0 : drawn & lanes_of(has_ended(plan_, census, locusts_, moment));
        each_lane(ended, [&](int index) RINGMARCH_LAMBDA {
            const TrialResult result = result_in_lane(plan_, census, locusts_, index, 0);
            tally_.add(first_trial_ + index, result);
            if (plan_.controlled) add_row_of_start(index, result);
        });
        waiting_ = drawn & ~ended;
    }

    [[gnu::noinline]] void add_row_of_start(int index, const TrialResult& result) {
        LaneControls<W, OneWord> controls;
        controls.begin(plan_, starts_.data(), index, lane(locusts_, index));
        controls.end(plan_, starts_.data(), index, lane(locusts_, index), result, tally_);
    }

    W locusts_{};
    const Plan& plan_;
    TallyBuilder& tally_;
    TrialRange undrawn_;
    std::vector<Cells<W>> starts_;
    std::uint64_t first_trial_ = 0;
    Word waiting_ = 0;
};

}  // namespace ringmarch::detail
