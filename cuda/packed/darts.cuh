#pragma once

#include "device_platform.cuh"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// `mark_cells` for many words and a chance with darts. A plan lies in global memory, so what every word reads of its
/// chance is loaded once.
class Darts {
  public:
    __device__ explicit Darts(const Chance& chance)
        : chance_(chance),
          head_words_(chance.head_words),
          inverted_(chance.inverted),
          last_plain_head_(chance.last_plain_head),
          first_throws_{chance.head_throws[0], chance.head_throws[1], chance.head_throws[2], chance.head_throws[3]} {}

    /// Puts the word's marks in the place of its head.
    __device__ __forceinline__ void mark(const StepDraws<Word>& draws, int heads, Purpose purpose, int word) const {
        Word* const head = draws.words + heads + word * head_words_;
        const Word first = head[0];
        Word hit = throw_darts<darts_beside_count>(first, first, first_throws_.data());
        RINGMARCH_ROLLED
        for (int read = 1; read < head_words_; ++read) {
            const void* const throws = __builtin_assume_aligned(&chance_.head_throws[darts_in_head(read)], 8);
            hit |= throw_darts<darts_in_word>(head[read], first, static_cast<const Word*>(throws));
        }
        if (first > last_plain_head_) [[unlikely]]
            hit |= further_darts(chance_, true, draws.plan.key, draws.moment, purpose, word);
        head[0] = hit ^ inverted_;
    }

  private:
    const Chance& chance_;
    int head_words_;
    Word inverted_;
    Word last_plain_head_;
    std::array<Word, darts_beside_count> first_throws_;
};

}  // namespace ringmarch::detail
