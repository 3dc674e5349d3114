#pragma once

#include <vector>

#include "engines/cpu/step/group.hpp"
#include "engines/cpu/words/wide.hpp"
#include "ringmarch/tally.hpp"
#include "rules/reading.hpp"

namespace ringmarch::detail {

/// The observables of a group's arenas, and their way into the exact sums of a tally.
template <class Group>
class LaneReadings {
    using W = typename Group::Lanes;
    using V = typename Group::Column;

  public:
    explicit LaneReadings(const Group& group) : group_(group), by_track_(group.shape().tracks) {}

    /// Lane `index` has a new trial.
    void begin(int index, Word locusts) { shares_[index] = Shares(locusts); }

    RINGMARCH_INLINE void swap_lane(int index, LaneReadings& other, int other_index) {
        std::swap(shares_[index], other.shares_[other_index]);
    }

    /// Reads at least the arenas in `lanes`.
    [[gnu::noinline]] void take(Word lanes) {
        Planes planes = group_.planes();
        W* const by_track = by_track_.data();
        each_part<V, W>([&](int first) RINGMARCH_LAMBDA {
            if ((lanes >> first & all_lanes<V>) == 0) return;
            const auto keep = [&](int track, V locusts) RINGMARCH_LAMBDA { set_part(by_track[track], first, locusts); };
            set_fields(
                arenas_, first,
                read_arena(typename Group::Ring{group_.shape()}, PlanePointer<V, Group::trials>{&planes, first}, keep));
        });
    }

    /// Adds a lane's readings to `sums`, which has an entry for each curve.
    [[gnu::noinline]] void add_lane(int index, const Events<Wide<W>>& totals, PowerSums* sums) const {
        const Events<std::uint64_t> events{totals.conflicts.in_lane(index), totals.rational_switches.in_lane(index),
                                           totals.erratic_switches.in_lane(index), totals.moved.in_lane(index)};
        for (const std::uint64_t value : values_of(fields_of<Word>(arenas_, index), events, shares_[index]))
            sums++->add(value);
        for (const W& locusts : by_track_) sums++->add(lane(locusts, index));
    }

    /// The same for all lanes, at a fraction of the cost.
    [[gnu::noinline]] void add_all(const Events<Wide<W>>& totals, PowerSums* sums) const {
        const auto share = [&](const auto& locusts) RINGMARCH_LAMBDA { *sums++ += sum_shares(locusts); };
        const auto count = [&](const auto& counts) RINGMARCH_LAMBDA { *sums++ += sum_counts(counts); };
        each_observable(arenas_, totals, share, count);
        for (const W& locusts : by_track_) count(locusts);
    }

  private:
    [[nodiscard]] PowerSums sum_shares(const Wide<W>& locusts) const { return sum_shares(locusts.low); }
    [[nodiscard]] PowerSums sum_counts(const W& counts) const { return sum_counts(counts, zero_); }
    static PowerSums sum_counts(const Wide<W>& counts) { return sum_counts(counts.low, counts.high); }

    [[nodiscard, gnu::noinline]] PowerSums sum_shares(const W& locusts) const {
        PowerSums sums;
        for (int index = 0; index < Group::trials; ++index) sums.add(shares_[index].of(lane(locusts, index)));
        return sums;
    }

    [[gnu::noinline]] static PowerSums sum_counts(const W& low, const W& high) {
        // Up to this many bits, the squares of all lanes add up within a word.
        constexpr int small_bits = 13;
        V values(0);
        V squares(0);
        V large(0);
        RINGMARCH_UNROLLED
        for (int first = 0; first < Group::trials; first += lane_count<V>) {
            const V own = part_of<V>(low, first);
            values = values + own;
            squares = squares + own * own;
            large = large | (own >> small_bits) | part_of<V>(high, first);
        }
        if (!has_cells(large)) return {sum_of_lanes(values), {sum_of_lanes(squares), 0}};
        PowerSums sums;
        for (int index = 0; index < Group::trials; ++index) sums.add(join(lane(low, index), lane(high, index)));
        return sums;
    }

    ArenaReading<W> arenas_{};
    W zero_{};
    const Group& group_;
    std::vector<W> by_track_;
    std::vector<Shares> shares_ = std::vector(Group::trials, Shares(0));
};

}  // namespace ringmarch::detail
