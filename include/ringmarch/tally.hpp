#pragma once

/// Exact counts and sums over trials, from which every statistic is worked out.

#include <cstdint>
#include <optional>
#include <vector>

namespace ringmarch {

/// Wide enough for the most trials of the most steps.
using StepCount = __uint128_t;

/// A signed integer of 256 bits, in two's complement: wide enough for the products of the most trials' 64-bit numbers.
struct WideSum {
    __uint128_t low = 0;
    __uint128_t high = 0;

    static WideSum of(__int128_t value) { return {static_cast<__uint128_t>(value), value < 0 ? ~__uint128_t{0} : 0}; }

    WideSum& operator+=(const WideSum& other) {
        const __uint128_t sum = low + other.low;
        // For `sum < low`, GCC would take a branch that cannot be predicted.
        high += other.high + (((low & other.low) | ((low | other.low) & ~sum)) >> 127);
        low = sum;
        return *this;
    }
    WideSum operator-() const { return WideSum{~low, ~high} += of(1); }
    bool operator==(const WideSum&) const = default;
};

/// All that the controlled estimator needs. Each trial gives a row of integers: 1; whether it finished; T if it did,
/// and else 0; and its controls.
struct ControlSums {
    /// For columns i >= j, entry i (i + 1) / 2 + j is the sum of their products. Empty if no trial gave a row.
    std::vector<WideSum> products;

    [[nodiscard]] std::uint64_t trials() const {
        return products.empty() ? 0 : static_cast<std::uint64_t>(products.front().low);
    }

    ControlSums& operator+=(const ControlSums& other);
    bool operator==(const ControlSums&) const = default;
};

/// What keeps the mean and the spread exact where a histogram's bins are wide.
struct Binning {
    double resolution = 0;  ///< No bin is wider than this share of its lowest T, or than one step.
    StepCount times = 0;    ///< The sum of T over the finished trials.
    WideSum squares{};      ///< The same of its square.

    /// The bin that holds T = `steps`.
    [[nodiscard]] std::uint64_t lowest_beside(std::uint64_t steps) const;
    [[nodiscard]] std::uint64_t highest_beside(std::uint64_t steps) const;

    bool operator==(const Binning&) const = default;
};

/// Of one number over some trials.
struct PowerSums {
    __uint128_t values = 0;
    WideSum squares{};

    void add(std::uint64_t value) {
        values += value;
        squares += WideSum{__uint128_t{value} * value, 0};
    }
    PowerSums& operator+=(const PowerSums& other) {
        values += other.values;
        squares += other.squares;
        return *this;
    }
    bool operator==(const PowerSums&) const = default;
};

/// What `observe` gathers. Each trial gives an integer for each curve at each step: a count, or a share of its locusts
/// in units of 2^-63; for `lead`, the clockwise share. `curve_of` turns the sums into means.
struct Observations {
    std::vector<std::uint64_t> at;  ///< The steps, ascending. Empty unless the tally is of observed trials.
    std::uint64_t trials = 0;
    std::vector<PowerSums> sums{};  ///< Step by step, and within a step by `curve_index`. Empty without trials.

    /// Throws `InputError` if the two were observed at different steps, or have different curves.
    Observations& operator+=(const Observations& other);
    bool operator==(const Observations&) const = default;
};

/// How many finished trials had one T.
struct Bin {
    std::uint64_t steps = 0;  ///< T, or the lowest T of a wide bin.
    std::uint64_t count = 0;

    bool operator==(const Bin&) const = default;
};

/// The slowest finished trial, with what `Trial` needs to replay it.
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
    ControlSums controls{};               ///< Of those trials that were run for the controlled estimator.
    std::optional<Binning> binning{};     ///< Only with a resolution.
    Observations observed{};              ///< Observed trials have no outcome, and count only here and in `steps`.

    [[nodiscard]] std::uint64_t trials() const { return finished + never + censored + observed.trials; }
    /// The highest T that one of the histogram's bins can hold.
    [[nodiscard]] std::uint64_t highest_in(const Bin& bin) const;

    /// Where the two differ in their resolution, the sum has the coarser.
    Tally& operator+=(const Tally& addend);
    bool operator==(const Tally&) const = default;
};

}  // namespace ringmarch
