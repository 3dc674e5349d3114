#pragma once

/// Which words of an arena hold a locust, kept so that any word finds its nearest ones in a fixed number of steps.

#include <algorithm>
#include <climits>

#include "block/site.cuh"

namespace ringmarch::detail {

/// `ShortTracks` have at most 32 words.
template <bool ShortTracks>
class OccupiedWords {
  public:
    RINGMARCH_INLINE static std::size_t memory_words(const Shape& shape) {
        return (static_cast<std::size_t>(chunks_of(shape)) + 1) * words_in<Chunk>;
    }

    /// Needs a barrier before its first use.
    __device__ OccupiedWords(const Shape& shape, Word* memory)
        : shape_(shape), chunks_(reinterpret_cast<Chunk*>(memory)) {
        if (threadIdx.x != 0) return;
        chunks_[chunks_of(shape)] = {0, none_before, none_after};
        chunks_[0].before = none_before;
        chunks_[chunks_of(shape) - 1].after = none_after;
    }

    __device__ void note(int word, bool occupied) {
        const Word ballot = __ballot_sync(whole_warp, occupied);
        if (threadIdx.x % warp_size == 0) chunk_of(word).occupied = ballot;
    }

    /// Each chunk with a locust tells the empty ones beside it. They would take quadratic time to
    /// search for themselves.
    __device__ void link() {
        if (ShortTracks) return;
        const int count = chunks_of(shape_);
        RINGMARCH_ROLLED
        for (auto own = static_cast<int>(threadIdx.x); own < count; own += static_cast<int>(blockDim.x)) {
            const Word occupied = chunks_[own].occupied;
            const int last = occupied != 0 ? own * word_bits + highest_cell(occupied) : none_before;
            const int first = occupied != 0 ? own * word_bits + lowest_cell(occupied) : none_after;
            if (occupied != 0 || own == 0) tell(own, 1, count, &Chunk::before, last);
            if (occupied != 0 || own == count - 1) tell(own, -1, 0, &Chunk::after, first);
        }
        __syncthreads();
    }

    [[nodiscard]] __device__ Nearest nearest(const Site& site) const {
        if (ShortTracks) {
            const Chunk* chunk = &chunk_of(site.first);
            const Word from_first = cells_from(chunk[0].occupied, chunk[1].occupied, static_cast<Word>(site.first));
            return nearest_among(site, from_first & words_of_track(shape_));
        }
        const int end = std::min(site.first + shape_.track_words, shape_.words);
        int behind = last_before(site.word);
        int ahead = first_from(site.word + 1);
        if (behind < site.first) behind = last_before(end);
        if (ahead >= end) ahead = first_from(site.first);
        return behind < site.first ? Nearest{site.word, site.word, true} : Nearest{behind, ahead, false};
    }

  private:
    static constexpr int none_before = -1;
    static constexpr int none_after = INT_MAX;

    /// The 32 words that a warp takes together.
    struct Chunk {
        Word occupied;
        int before;  ///< The last occupied word of the chunks before.
        int after;
    };

    RINGMARCH_INLINE static int chunks_of(const Shape& shape) { return (shape.words + top_bit) / word_bits; }
    [[nodiscard]] __device__ Chunk& chunk_of(int word) const { return chunks_[static_cast<Word>(word) / word_bits]; }

    __device__ void tell(int chunk, int direction, int last_chunk, int Chunk::* field, int word) {
        RINGMARCH_ROLLED
        while (chunk != last_chunk) {
            chunk += direction;
            chunks_[chunk].*field = word;
            if (chunks_[chunk].occupied != 0) break;
        }
    }

    [[nodiscard]] __device__ int last_before(int word) const {
        const Word earlier = chunk_of(word).occupied & (one_cell(static_cast<Word>(word)) - 1);
        return earlier != 0 ? (word & ~top_bit) + highest_cell(earlier) : chunk_of(word).before;
    }

    [[nodiscard]] __device__ int first_from(int word) const {
        const Word later = chunk_of(word).occupied & (0 - one_cell(static_cast<Word>(word)));
        return later != 0 ? (word & ~top_bit) + lowest_cell(later) : chunk_of(word).after;
    }

    const Shape& shape_;
    Chunk* chunks_;
};

}  // namespace ringmarch::detail
