#pragma once

/// A team is the threads that share a trial, and the way that its words reach each other. This one is a single warp,
/// for up to 32 words: they live in its registers, and shuffles and ballots take the place of barriers.

#include "block/active_trial.cuh"

namespace ringmarch::detail {

template <bool OneWord>
class WarpTeam {
  public:
    static constexpr bool one_warp = true;
    static constexpr bool one_word = OneWord;

    static Word memory_words(Word draw_words) { return draw_words + warp_size; }

    __device__ explicit WarpTeam(const Batch& batch)
        : site_(site_of(batch.shape, static_cast<int>(threadIdx.x))),
          track_lanes_(words_of_track(batch.shape) << site_.first),
          laid_out_(words_after_active_trial()) {}

    [[nodiscard]] __device__ static Word* draw_memory() { return words_after_active_trial() + warp_size; }

    /// A phase: `visit` sees each of this thread's words, and the lanes of a warp stay together in it.
    template <class Visit>
    __device__ __forceinline__ void each(const Visit& visit) const {
        visit(site_);
    }
    [[nodiscard]] __device__ static bool owns(int /*word*/) { return true; }

    /// Ends a phase. From then on, others may read what it showed and the flags that it raised.
    __device__ static void sync() {}
    __device__ static bool sync_any(bool vote) { return __any_sync(whole_warp, vote) != 0; }
    /// Like `sync`, but it orders all of shared memory.
    __device__ static void meet() { __syncwarp(); }

    /// A plane that only its own word reads.
    __device__ Word& own(int /*word*/, Plane plane) { return board_.*plane; }
    __device__ void show(int /*word*/, Plane plane, Word value) { board_.*plane = value; }
    [[nodiscard]] __device__ Word of(int word, Plane plane) const {
        return __shfl_sync(whole_warp, board_.*plane, word);
    }
    /// Like `of`, for a word of the same track.
    [[nodiscard]] __device__ Word along(int word, Plane plane) const {
        return OneWord ? board_.*plane : of(word, plane);
    }

    /// Like `show` and `of`, for lanes that read at their own pace.
    __device__ void lay_out(int word, Word value) {
        laid_out_[word] = value;
        __syncwarp();
    }
    [[nodiscard]] __device__ Word laid_out(int word) const { return laid_out_[word]; }

    /// Lowers all flags, and forgets all planes but the cells.
    __device__ void begin_step() {
        board_.keep_only_cells();
        on_track_ = on_arena_ = {};
        occupied_ = 0;
    }
    __device__ void raise_on_track(const Site& /*site*/, Flag flag, bool raised) {
        on_track_[static_cast<int>(flag)] = OneWord ? raised : (__ballot_sync(whole_warp, raised) & track_lanes_) != 0;
    }
    [[nodiscard]] __device__ bool on_track(const Site& /*site*/, Flag flag) const {
        return on_track_[static_cast<int>(flag)];
    }
    __device__ void raise_on_arena(Flag flag, bool raised) { on_arena_[static_cast<int>(flag)] = sync_any(raised); }
    [[nodiscard]] __device__ bool on_arena(Flag flag) const { return on_arena_[static_cast<int>(flag)]; }

    /// Each word adds its count in one phase. In the next, every thread must take the total.
    __device__ void add_to_total(Word count) { total_ = warp_total(count); }
    __device__ Word take_total() const { return total_; }

    /// Each word notes this in one phase. After `link_occupied`, which ends that phase, it may ask for `nearest`.
    __device__ void note_occupied(const Site& /*site*/, bool occupied) {
        occupied_ = OneWord ? Word{occupied} : __ballot_sync(whole_warp, occupied);
    }
    __device__ static void link_occupied() {}
    [[nodiscard]] __device__ Nearest nearest(const Site& site) const {
        if (OneWord) return {site.word, site.word, occupied_ == 0};
        return nearest_among(site, (occupied_ & track_lanes_) >> site.first);
    }

  private:
    Site site_;
    Word track_lanes_;
    Word* laid_out_;
    Board board_{};
    std::array<bool, flag_count> on_track_{};
    std::array<bool, flag_count> on_arena_{};
    Word occupied_ = 0;
    Word total_ = 0;
};

}  // namespace ringmarch::detail
