#pragma once

/// A team of several warps, whose words reach each other through memory. `warp_team.cuh` explains the functions.
///
/// It passes six barriers a step, and one more each for an empty track, for tracks of over 32 words or strides, for a
/// step that throws darts ahead, for a rare erratic locust, and with variants. Controls cost none.

#include <climits>

#include "block/active_trial.cuh"

namespace ringmarch::detail {

// Which words of an arena hold a locust, kept so that any word finds its nearest ones in a fixed number of steps.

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

enum class Home : std::uint8_t {
    registers,  ///< A thread for each word. Only what others read goes through shared memory.
    shared,     ///< Threads take the words in strides.
    global,     ///< The same, for an arena too large for shared memory.
};

/// In shared memory, wherever the words are.
struct alignas(uint4) ArenaFlags {
    std::array<Word, flag_count> stamps;
    Word all_totals;  ///< It only grows, modulo 2^32, and so needs no clearing.
};

template <Home Words, bool ShortTracks = false>
class BlockTeam {
  public:
    static constexpr bool one_warp = false;
    static constexpr bool one_word = false;
    static constexpr bool strides = Words != Home::registers;
    static constexpr unsigned striding_threads = 512;

    /// Of shared memory past the active trial and the arena's flags, or with `Home::global` of a workspace. It keeps
    /// the next block's draws aligned.
    static Word memory_words(const Shape& shape, Word draw_words, bool controlled) {
        const std::size_t words = padded_words(shape) * words_in<Board> + draw_words + flag_words(shape) +
                                  OccupiedWords<ShortTracks>::memory_words(shape) +
                                  (controlled ? shape.tracks * words_in<TrackCounts<Word>> : 0);
        return static_cast<Word>((words + 3) / 4 * 4);
    }

    __device__ explicit BlockTeam(const Batch& batch)
        : shape_(batch.shape),
          arena_flags_(reinterpret_cast<ArenaFlags*>(words_after_active_trial())),
          boards_(reinterpret_cast<Board*>(Words == Home::global
                                               ? batch.workspaces + std::size_t{blockIdx.x} * batch.runner.words
                                               : words_after_active_trial() + words_in<ArenaFlags>)),
          track_flags_(draw_memory() + batch.runner.draws.words),
          occupied_(shape_, track_flags_ + flag_words(shape_)),
          site_(site_of(shape_, static_cast<int>(threadIdx.x))),
          track_stride_(static_cast<int>(blockDim.x) / shape_.track_words),
          index_stride_(static_cast<int>(blockDim.x) % shape_.track_words) {
        if (threadIdx.x < flag_count) arena_flags_->stamps[threadIdx.x] = 0;
        if (threadIdx.x == 0) arena_flags_->all_totals = 0;
        RINGMARCH_ROLLED
        for (unsigned flag = threadIdx.x; flag < flag_words(shape_); flag += blockDim.x) track_flags_[flag] = 0;
    }

    [[nodiscard]] __device__ Word* draw_memory() const {
        return reinterpret_cast<Word*>(boards_ + padded_words(shape_));
    }

    /// Only for a controlled plan.
    [[nodiscard]] __device__ TrackCounts<Word>* track_counts() const {
        return reinterpret_cast<TrackCounts<Word>*>(track_flags_ + flag_words(shape_) +
                                                    OccupiedWords<ShortTracks>::memory_words(shape_));
    }

    template <class Visit>
    __device__ __forceinline__ void each(const Visit& visit) const {
        if constexpr (strides) {
            int track = site_.track;
            int index = site_.place.index;
            RINGMARCH_ROLLED
            for (int word = site_.word; word < padded_words(shape_); word += static_cast<int>(striding_threads)) {
                visit(site_of(shape_, word, track, index));
                index += index_stride_;
                const bool wraps = index >= shape_.track_words;
                index -= wraps ? shape_.track_words : 0;
                track += track_stride_ + (wraps ? 1 : 0);
            }
        } else {
            visit(site_);
        }
    }
    [[nodiscard]] __device__ static bool owns(int word) {
        return (strides ? static_cast<unsigned>(word) % striding_threads : static_cast<unsigned>(word)) == threadIdx.x;
    }

    __device__ static void sync() { __syncthreads(); }
    __device__ static bool sync_any(bool vote) { return agreed(__syncthreads_or(vote) != 0); }
    __device__ static void meet() { __syncthreads(); }

    __device__ Word& own(int word, Plane plane) { return strides ? boards_[word].*plane : board_.*plane; }
    __device__ void show(int word, Plane plane, Word value) { board_.*plane = boards_[word].*plane = value; }
    [[nodiscard]] __device__ Word of(int word, Plane plane) const { return boards_[word].*plane; }
    [[nodiscard]] __device__ Word along(int word, Plane plane) const { return of(word, plane); }
    __device__ void lay_out(int word, Word value) { boards_[word].spare = value; }
    [[nodiscard]] __device__ Word laid_out(int word) const { return boards_[word].spare; }

    // A flag is up while it holds the current stamp. All who raise it store the same value, which takes neither an
    // atomic nor any clearing. A launch is far too short for the stamp to wrap around.
    __device__ void begin_step() {
        ++stamp_;
        board_.keep_only_cells();
    }
    __device__ void raise_on_track(const Site& site, Flag flag, bool raised) {
        if (raised) store_relaxed(track_flag(site, flag), stamp_);
    }
    [[nodiscard]] __device__ bool on_track(const Site& site, Flag flag) const {
        return track_flag(site, flag) == stamp_;
    }
    __device__ void raise_on_arena(Flag flag, bool raised) {
        if (raised) store_relaxed(arena_flags_->stamps[static_cast<int>(flag)], stamp_);
    }
    [[nodiscard]] __device__ bool on_arena(Flag flag) const {
        return arena_flags_->stamps[static_cast<int>(flag)] == stamp_;
    }

    __device__ void add_to_total(Word count) {
        const Word of_warp = warp_total(count);
        if (threadIdx.x % warp_size == 0) atomicAdd(&arena_flags_->all_totals, of_warp);
    }
    __device__ Word take_total() {
        const Word before = totals_taken_;
        totals_taken_ = arena_flags_->all_totals;
        return totals_taken_ - before;
    }

    __device__ void note_occupied(const Site& site, bool occupied) { occupied_.note(site.word, occupied); }
    __device__ void link_occupied() {
        __syncthreads();
        occupied_.link();
    }
    [[nodiscard]] __device__ Nearest nearest(const Site& site) const { return occupied_.nearest(site); }

  private:
    RINGMARCH_INLINE static int padded_words(const Shape& shape) { return (shape.words + top_bit) & ~top_bit; }
    /// The words that fill up a warp count as one more track.
    RINGMARCH_INLINE static unsigned flag_words(const Shape& shape) {
        return static_cast<unsigned>((shape.tracks + 1) * track_flag_count);
    }
    [[nodiscard]] __device__ Word& track_flag(const Site& site, Flag flag) const {
        return track_flags_[site.track * track_flag_count + static_cast<int>(flag)];
    }

    const Shape& shape_;
    ArenaFlags* arena_flags_;
    Board* boards_;
    Word* track_flags_;
    OccupiedWords<ShortTracks> occupied_;
    Site site_;
    int track_stride_;
    int index_stride_;
    Board board_{};
    Word stamp_ = 0;
    Word totals_taken_ = 0;
};

}  // namespace ringmarch::detail
