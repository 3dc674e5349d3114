#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace ringmarch {

/// Wide enough for the most trials of the most steps.
using StepCount = __uint128_t;

struct Bin {
    std::uint64_t steps = 0;
    std::uint64_t count = 0;

    bool operator==(const Bin&) const = default;
};

struct LongestTrial {
    std::uint64_t steps = 0;
    std::uint64_t seed = 0;
    std::uint64_t trial = 0;

    bool operator==(const LongestTrial&) const = default;
};

/// The exact result of a set of trials. Tallies of disjoint sets add, in any order.
struct Tally {
    std::uint64_t finished = 0;
    std::uint64_t never = 0;
    std::uint64_t censored = 0;
    std::uint64_t clockwise = 0;
    StepCount steps = 0;                  ///< Over all trials, finished or not.
    std::vector<Bin> histogram;           ///< Of T over the finished trials, ascending.
    std::optional<LongestTrial> longest;  ///< The slowest finished trial; on a tie the lowest seed and index.

    [[nodiscard]] std::uint64_t trials() const { return finished + never + censored; }

    Tally& operator+=(const Tally& other);
    bool operator==(const Tally&) const = default;
};

}  // namespace ringmarch
