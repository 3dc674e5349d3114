#pragma once

/// A share of a trial's locusts as an integer, so that the shares of trials with different numbers of locusts add
/// exactly. It is part of the store's format.

#include "rules/word.hpp"

namespace ringmarch::detail {

inline constexpr std::uint64_t whole_share = std::uint64_t{1} << 63;

class Shares {
  public:
    RINGMARCH_INLINE explicit Shares(Word locusts)
        : locusts_(locusts > 0 ? locusts : 1), one_(divide(whole_share, locusts_)) {}

    /// Rounded to odd: that has no bias, and from 1/256 up a later rounding to a double gives what one rounding would.
    [[nodiscard]] RINGMARCH_INLINE std::uint64_t of(Word count) const {
        const Division rest = divide(std::uint64_t{count} * one_.remainder, locusts_);
        return (count * one_.quotient + rest.quotient) | (rest.remainder != 0 ? 1 : 0);
    }

  private:
    Word locusts_;
    Division one_;
};

}  // namespace ringmarch::detail
