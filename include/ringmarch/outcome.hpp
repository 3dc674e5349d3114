#pragma once

/// How one trial ended.

#include <cstdint>
#include <string_view>

namespace ringmarch {

/// Why a trial stopped.
enum class Outcome : std::uint8_t {
    finished,  ///< The goal holds.
    never,     ///< No conflict can recur, so the goal never will.
    censored,  ///< The step limit came first.
};

std::string_view name_of(Outcome outcome);

/// The end of one trial.
struct TrialResult {
    Outcome outcome = Outcome::finished;
    bool clockwise = false;   ///< Finished with every locust clockwise, or with a quorum of them.
    std::uint64_t steps = 0;  ///< T, if the trial finished.

    bool operator==(const TrialResult&) const = default;
};

}  // namespace ringmarch
