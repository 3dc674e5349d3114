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
#pragma GCC unroll 1
        for (int first = 0; first < Group::trials; first += lane_count<V>) {
            if ((lanes >> first & all_lanes<V>) == 0) continue;
            const auto keep = [&](int track, V locusts) RINGMARCH_LAMBDA { set_part(by_track[track], first, locusts); };
            set_fields(arenas_, first,
                       read_arena(typename Group::Ring{group_.shape()}, PlanePointer<V, Group::trials>{&planes, first}, keep));
        }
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
        const auto share = [&](const auto& locusts) RINGMARCH_LAMBDA { *sums++ += sum_shares(widened(locusts).low); };
        const auto count = [&](const auto& counts) RINGMARCH_LAMBDA { *sums++ += sum_counts(widened(counts)); };
        each_observable(arenas_, totals, share, count);
        for (const W& locusts : by_track_) count(locusts);
    }

  private:
    RINGMARCH_INLINE static Wide<W> widened(const W& count) { return {count, W(0)}; }
    RINGMARCH_INLINE static const Wide<W>& widened(const Wide<W>& count) { return count; }

    /// What `Shares` gives, by long division in three digits, which vectors can do.
    RINGMARCH_INLINE static Wide<V> shares_of(const V& counts, const V& locusts) {
        constexpr int digit_bits = 21;
        static_assert(whole_share == std::uint64_t{1} << 3 * digit_bits);
        const V divisor = select(is_zero(locusts), V(1), locusts);
        V rest = counts;
        const auto next_digit = [&]() RINGMARCH_LAMBDA {
            const WideDivision<V> digit = divide(Wide<V>{rest << digit_bits, rest >> (word_bits - digit_bits)}, divisor);
            rest = digit.remainder;
            return digit.quotient.low;
        };
        const V high = next_digit();
        const V middle = next_digit();
        const V low = next_digit();
        return {(middle << digit_bits) | low | smaller(rest, V(1)),
                (high << (2 * digit_bits - word_bits)) | (middle >> (word_bits - digit_bits))};
    }

    [[nodiscard]] RINGMARCH_INLINE PowerSums sum_shares(const W& counts) const {
        Wide<W> shares;
        RINGMARCH_UNROLLED
        for (int first = 0; first < Group::trials; first += lane_count<V>)
            set_fields(shares, first, shares_of(part_of<V>(counts, first), part_of<V>(arenas_.locusts, first)));
        return sum_lane_by_lane(shares);
    }

    [[gnu::noinline]] static PowerSums sum_lane_by_lane(const Wide<W>& values) {
        PowerSums sums;
        for (int index = 0; index < Group::trials; ++index) sums.add(values.in_lane(index));
        return sums;
    }

    RINGMARCH_INLINE static PowerSums sum_counts(const Wide<W>& counts) {
        // Up to this many bits, the squares of all lanes add up within a word.
        constexpr int small_bits = 13;
        V values(0);
        V squares(0);
        V large(0);
        RINGMARCH_UNROLLED
        for (int first = 0; first < Group::trials; first += lane_count<V>) {
            const Wide<V> own = fields_of<V>(counts, first);
            values = values + own.low;
            squares = squares + own.low * own.low;
            large = large | (own.low >> small_bits) | own.high;
        }
        if (!has_cells(large)) return {sum_of_lanes(values), {sum_of_lanes(squares), 0}};
        return sum_lane_by_lane(counts);
    }

    ArenaReading<W> arenas_{};
    const Group& group_;
    std::vector<W> by_track_;
    std::vector<Shares> shares_ = std::vector(Group::trials, Shares(0));
};

}  // namespace ringmarch::detail
