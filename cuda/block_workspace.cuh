#pragma once

/// The memory that a block shares while it runs one trial, and how its threads divide the words.

#include "device_platform.cuh"
#include "kernels.hpp"
#include "ringmarch/rules/switch_tracks.hpp"

namespace ringmarch::detail {

/// What a word sees past its two ends.
struct Beyond {
    Oncoming<Word> behind;
    Oncoming<Word> ahead;
    Word bare;  ///< All ones if the track is empty.
};

struct Moves {
    Aims<Word> aims;
    Arrivals<Word> arrivals;
};

struct BlockControl {
    ErraticEvent event;
    Word trial;
    Word arena_flags;
};

struct BlockWorkspace {
    Slot<Word>* slots;
    TrackScratch<Word>* scratch;
    Beyond* beyond;
    Moves* moves;
    Word* track_flags;
    Word* step_words;

    RINGMARCH_INLINE static std::size_t words_needed(const Plan& plan) {
        constexpr std::size_t per_word =
            words_in<Slot<Word>> + words_in<TrackScratch<Word>> + words_in<Beyond> + words_in<Moves>;
        return per_word * plan.shape.words + plan.shape.tracks + std::size_t{4} * plan.step_words.calls;
    }

    __device__ BlockWorkspace(const Shape& shape, Word* memory)
        : slots(reinterpret_cast<Slot<Word>*>(memory)),
          scratch(reinterpret_cast<TrackScratch<Word>*>(slots + shape.words)),
          beyond(reinterpret_cast<Beyond*>(scratch + shape.words)),
          moves(reinterpret_cast<Moves*>(beyond + shape.words)),
          track_flags(reinterpret_cast<Word*>(moves + shape.words)),
          step_words(track_flags + shape.tracks) {}
};

/// One word of the arena.
struct Site {
    int word;
    int track;
    int track_first;
    Place place;
};

/// A thread's words: its own index, and on in strides of the block. It divides once, not in every phase.
class ThreadWords {
  public:
    __device__ explicit ThreadWords(const Shape& shape)
        : shape_(shape),
          track_(static_cast<int>(threadIdx.x) / shape.track_words),
          index_(static_cast<int>(threadIdx.x) % shape.track_words),
          track_stride_(static_cast<int>(blockDim.x) / shape.track_words),
          index_stride_(static_cast<int>(blockDim.x) % shape.track_words) {}

    template <class Visit>
    __device__ __forceinline__ void each(const Visit& visit) const {
        int index = index_;
        RINGMARCH_ROLLED
        for (int track = track_; track < shape_.tracks; track += track_stride_) {
            const int first = track * shape_.track_words;
            visit(Site{first + index, track, first, place_of(shape_, index)});
            index += index_stride_;
            if (index >= shape_.track_words) {
                index -= shape_.track_words;
                ++track;
            }
        }
    }

  private:
    const Shape& shape_;
    int track_;
    int index_;
    int track_stride_;
    int index_stride_;
};

}  // namespace ringmarch::detail
