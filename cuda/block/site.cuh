#pragma once

/// Where a word lies among the others, and what it shows them.

#include "device_platform.cuh"
#include "kernels.hpp"

namespace ringmarch::detail {

/// What the phases of a step leave for later ones, for one word. An odd number of planes keeps the threads of a warp
/// on different banks of shared memory.
struct Board {
    Word cw;
    Word ccw;
    Word spare;  ///< During a jump, the occupied cells; and during a varied step, those in sight.
    Word entering_cw;
    Word entering_ccw;
    Word won;
    Word lost;
    Word turned;
    Word erratic;
    Word rational;  ///< The threatened and willing locusts, and once they aim, without the erratic ones.
    Word safe_cw;
    Word safe_ccw;
    Word up;
    Word down;
    Word rising;
    Word sinking;
    Word arriving_cw;

    /// Registers are then free of the last step's planes, some of which only a branch sets.
    __device__ void keep_only_cells() {
        const Cells<Word> cells{cw, ccw};
        *this = {};
        cw = cells.cw;
        ccw = cells.ccw;
    }
};
static_assert(words_in<Board> % 2 == 1);

using Plane = Word Board::*;

/// What any word may report of its track, or of the arena.
enum class Flag : std::uint8_t { cw, ccw, blocked, roomy, newcomer_cw, newcomer_ccw, even_column, odd_column, late };
inline constexpr int track_flag_count = 7;  ///< Those up to the newcomers, made odd.
inline constexpr int flag_count = 9;

/// For a condition that is the same in all lanes. Where ptxas cannot see that, it guards every later shuffle
/// against divergence.
__device__ __forceinline__ bool agreed(bool condition) { return __any_sync(whole_warp, condition) != 0; }

/// Words are numbered through the arena. A word with no track below or above names itself there.
struct Site {
    int word;
    int drawn;  ///< The word whose random bits it reads.
    int track;
    int first;  ///< Of its track.
    int behind;
    int ahead;
    int below;
    int above;
    Place place;

    [[nodiscard]] __device__ bool is_real() const { return place.cells != 0; }
    [[nodiscard]] __device__ bool has_below() const { return below != word; }
    [[nodiscard]] __device__ bool has_above() const { return above != word; }
};

/// Past the arena's end, a warp is filled up with words that have no cells and no neighbours.
__device__ __forceinline__ Site site_of(const Shape& shape, int word, int track, int index) {
    if (word >= shape.words) return {word, 0, shape.tracks, word, word, word, word, word, {0, 0, 0, 0, 0, 0}};
    const Place place = place_of(shape, index);
    const int first = word - index;
    return {word,
            word,
            track,
            first,
            first + place.behind,
            first + place.ahead,
            track > 0 ? word - shape.track_words : word,
            track + 1 < shape.tracks ? word + shape.track_words : word,
            place};
}

__device__ __forceinline__ Site site_of(const Shape& shape, int word) {
    return site_of(shape, word, word / shape.track_words, word % shape.track_words);
}

/// The nearest words with a locust, around the ring. On an empty track they are any of its words.
struct Nearest {
    int behind;
    int ahead;
    bool bare;
};

/// The bits of a track of up to 32 words, from bit 0 up.
__device__ __forceinline__ Word words_of_track(const Shape& shape) {
    return all_cells >> (word_bits - shape.track_words);
}

/// For a track whose occupied words are the bits of `occupied`. It shifts them where masks would do, because masks
/// would be worked out ahead of the steps and hold registers throughout.
__device__ __forceinline__ Nearest nearest_among(const Site& site, Word occupied) {
    const Word before = occupied << 1 << (top_bit - site.place.index);
    const Word after = occupied >> site.place.index & ~Word{1};
    const Word around = occupied != 0 ? occupied : 1;
    return {(before != 0 ? site.word - word_bits : site.first) + highest_cell(before != 0 ? before : around),
            (after != 0 ? site.word : site.first) + lowest_cell(after != 0 ? after : around), occupied == 0};
}

}  // namespace ringmarch::detail
