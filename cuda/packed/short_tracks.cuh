#pragma once

/// A thread's arena where a track is one or two words, and so fits in registers while a step passes over it.

#include "kernels.hpp"
#include "marked_draws.cuh"
#include "packed/thread_step.cuh"
#include "rules/quiet.hpp"
#include "rules/stopping.hpp"

namespace ringmarch::detail {

inline constexpr int any_tracks = 0;

/// With a fixed number of `Tracks` the cells stay in registers too; with any, in shared memory.
template <int Size, int Tracks>
class ShortTracks {
  public:
    static constexpr Rules rules = Rules::paper;
    static constexpr bool one_word = Size == 1;

    /// Twelve blocks leave 80 registers a thread, ten 96 and eight 128.
    static constexpr unsigned fewest_resident_blocks(bool counts) {
        if (Size > 1) return 8;
        return counts && (Tracks == any_tracks || Tracks > 4) ? 10 : 12;
    }

    /// Of a thread's memory: first for its arena, and then for one step's random words and erratic ranks.
    RINGMARCH_INLINE static int arena_words(const Shape& shape) {
        return Tracks == any_tracks ? shape.words * words_in<Cells<Word>> : 0;
    }
    static int step_words(const Plan& plan) {
        return 4 * plan.step_words.calls + (plan.rare_erratic ? plan.shape.words + 1 : 0);
    }

    __device__ ShortTracks(const Shape& shape, Word* memory)
        : shape_(shape), in_memory_(reinterpret_cast<Cells<Word>*>(memory)) {}

    __device__ __forceinline__ void load(const Cells<Word>* stored) {
        census_ = {};
        each_track<unrolled_tracks>([&](int first) RINGMARCH_LAMBDA { put(first, track_from(stored + first)); });
    }

    __device__ __forceinline__ void store(Cells<Word>* stored) {
        each_track<unrolled_tracks>([&](int first) RINGMARCH_LAMBDA {
            for (int word = first; word < first + Size; ++word) stored[word] = cells()[word];
        });
    }

    [[nodiscard]] __device__ Census<Word> census(const Variants& /*variants*/) const { return census_; }

    __device__ __forceinline__ bool is_settled() {
        Word unsettled = 0;
        each_track([&](int first) RINGMARCH_LAMBDA { unsettled |= unsettled_tracks(ring(), get(first).data()); });
        return unsettled == 0;
    }

    __device__ __forceinline__ void jump(std::uint64_t steps) {
        const int turns = turns_in(ring().shape, steps);
        each_track([&](int first) RINGMARCH_LAMBDA {
            const Track track = get(first);
            const Word low = track.front().cw | track.front().ccw;
            const Word high = track.back().cw | track.back().ccw;
            Word blocked = 0;
            ring().ascend([&](const Place& place)
                              RINGMARCH_LAMBDA { blocked |= spacing_of(place, track.data()).blocked; });
            ring().ascend([&](const Place& place) RINGMARCH_LAMBDA {
                cells()[first + place.index] =
                    turned_word(ring().shape, place, turns, (track.front().cw | track.back().cw) != 0, blocked != 0,
                                [&](int index) RINGMARCH_LAMBDA { return index == 0 ? low : high; });
            });
        });
    }

    template <class Counter>
    __device__ __forceinline__ void step(const StepDraws<Word>& raw_draws, std::uint64_t trial, TrialState& state,
                                         Counter& counter, const Word* in_sight = nullptr) {
        const Plan& plan = raw_draws.plan;
        const bool rare_now = state.event.step == state.step;
        Word* const ranks = erratic_ranks(raw_draws);
        if (rare_now) list_erratic_ranks(plan, trial, state, ranks);
        if (plan.darts)
            MarkedDraws::throw_all<Rules::paper>(
                plan, [&](const Chance& chance, int heads, Purpose purpose) RINGMARCH_LAMBDA {
                    const Darts darts(chance);
                    RINGMARCH_ROLLED
                    for (int word = 0; word < words(); ++word) darts.mark(raw_draws, heads, purpose, word);
                });
        const MarkedDraws draws(raw_draws, shape_);
        census_ = {};
        const MarchParts parts = MarchParts::of(plan, true, in_sight);
        if (Tracks == 1 || (Tracks == any_tracks && !plan.rational && !plan.erratic)) {
            each_track([&](int first) RINGMARCH_LAMBDA {
                put(first, marched(draws, first, {plan.stalls, false, false, false}, counter));
            });
        } else if (parts.stalls || parts.hesitant || plan.rare_erratic) {
            march_and_switch(draws, parts, rare_now, ranks, counter);
        } else {
            march_and_switch<unrolled_tracks>(draws, {false, plan.rational, false, true, in_sight}, false, ranks,
                                              counter);
        }
    }

  protected:
    __device__ Cells<Word>* cells() { return Tracks == any_tracks ? in_memory_ : in_registers_.data(); }

  private:
    using Track = typename SwitchLine<Size>::Track;

    /// A rolled loop spends a sixth of its instructions on passing the line's registers along.
    static constexpr int unrolled_tracks = 4 / Size;

    [[nodiscard]] __device__ static Word* erratic_ranks(const StepDraws<Word>& draws) {
        return draws.words + 4 * draws.plan.step_words.calls;
    }
    /// Of one track alone.
    [[nodiscard]] __device__ Ring<Size == 1> ring() const {
        return {{shape_.length, 1, Size, Size, shape_.last_top, shape_.last_cells}};
    }
    [[nodiscard]] __device__ int words() const { return Tracks == any_tracks ? shape_.words : Tracks * Size; }

    /// `visit` gets each track's first word.
    template <int Unrolled = 1, class Visit>
    __device__ __forceinline__ void each_track(const Visit& visit) const {
        if constexpr (Tracks == any_tracks) {
            int first = 0;
            if constexpr (Unrolled > 1) {
                RINGMARCH_ROLLED
                for (; first <= words() - Unrolled * Size; first += Unrolled * Size) visit_run<Unrolled>(first, visit);
            }
            RINGMARCH_ROLLED
            for (; first < words(); first += Size) visit(first);
        } else {
            visit_run<Tracks>(0, visit);
        }
    }

    template <int Count, class Visit>
    __device__ __forceinline__ static void visit_run(int first, const Visit& visit) {
        visit(first);
        if constexpr (Count > 1) visit_run<Count - 1>(first + Size, visit);
    }

    template <int Unrolled = 1, class Counter>
    __device__ __forceinline__ void march_and_switch(const MarkedDraws& draws, MarchParts parts, bool rare_now,
                                                     const Word* ranks, Counter& counter) {
        using Line = SwitchLine<Size>;
        Line line;
        const auto push = [&](int first, const Track& track, bool after_inner) RINGMARCH_LAMBDA {
            typename Line::Coins coins{};
            for (int index = 0; index < Size; ++index)
                coins[index] = after_inner ? draws.switch_coins(first - Size + index) : 0;
            const Track done = line.push(track, coins, counter);
            if (first >= Line::length * Size) put(first - Line::length * Size, done);
        };
        Word passed = 0;
        each_track<Unrolled>([&](int first) RINGMARCH_LAMBDA {
            Track track = marched(draws, first, parts, counter);
            if (rare_now) mark_listed(track, ranks, passed);
            push(first, track, first >= 2 * Size);
        });
        visit_run<Line::length>(words(), [&](int first) RINGMARCH_LAMBDA { push(first, Line::wall(), false); });
    }

    __device__ __forceinline__ static Track track_from(const Cells<Word>* cells) {
        Track track;
        for (int index = 0; index < Size; ++index) track[index] = slot_of(cells[index]);
        return track;
    }
    __device__ __forceinline__ Track get(int first) { return track_from(cells() + first); }

    __device__ __forceinline__ void put(int first, const Track& track) {
        for (int index = 0; index < Size; ++index) cells()[first + index] = {track[index].cw, track[index].ccw};
        const Census<Word> own = take_census(ring(), track.data());
        census_ = {census_.cw | own.cw, census_.ccw | own.ccw, census_.mixed | own.mixed};
    }

    template <class Counter>
    __device__ __forceinline__ Track marched(const MarkedDraws& draws, int first, MarchParts parts, Counter& counter) {
        Track track = get(first);
        std::array<TrackScratch<Word>, Size> scratch{};
        march_track(ring(), draws, first, track.data(), scratch.data(), parts, counter);
        return track;
    }

    /// A bit for each locust, by rank. Drawn before the tracks are passed, all lanes that need a gap draw it together.
    __device__ __forceinline__ static void list_erratic_ranks(const Plan& plan, std::uint64_t trial, TrialState& state,
                                                              Word* ranks) {
        RINGMARCH_ROLLED
        for (Word word = 0; word <= state.locusts / word_bits; ++word) ranks[word] = 0;
        do {
            const Word rank = state.event.rank;
            ranks[rank / word_bits] |= one_cell(rank);
            state.event = next_erratic(plan.gaps, plan.key, trial, state.locusts, {state.step, rank + 1});
        } while (state.event.step == state.step);
    }

    __device__ __forceinline__ static void mark_listed(Track& track, const Word* ranks, Word& passed) {
        for (Slot<Word>& slot : track) {
            const Word occupied = slot.cw | slot.ccw;
            const Word count = count_cells(occupied);
            Word own = cells_from(ranks[passed / word_bits], ranks[(passed + count) / word_bits], passed);
            own &= static_cast<Word>((std::uint64_t{1} << count) - 1);
            slot.erratic = 0;
            RINGMARCH_ROLLED
            for (; own != 0; own ^= one_cell(highest_cell(own)))
                slot.erratic |= cell_of_rank<Word>(occupied, highest_cell(own));
            passed += count;
        }
    }

    const Shape& shape_;
    Cells<Word>* in_memory_;
    std::array<Cells<Word>, (Tracks == any_tracks ? 1 : Tracks) * Size> in_registers_{};
    Census<Word> census_{};
};

}  // namespace ringmarch::detail
