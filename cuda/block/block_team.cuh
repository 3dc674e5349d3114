#pragma once

/// A team of several warps, whose words reach each other through memory. `warp_team.cuh` explains the functions.
///
/// It passes six barriers a step, and one more each for an empty track, for tracks of over 32 words or strides, for a
/// step that throws darts ahead, for a rare erratic locust, and with variants. Controls cost none.

#include "block/active_trial.cuh"
#include "block/coming_draws.cuh"
#include "block/occupied_words.cuh"

namespace ringmarch::detail {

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
