#pragma once

#include "block/site.cuh"

namespace ringmarch::detail {

/// Counts nothing, in a plain run. `TeamControls` and `TeamEvents` have the same members.
struct NoTeamCounter {
    /// Whether trials go on past their goal.
    static constexpr bool observes = false;

    template <class Team>
    __device__ NoTeamCounter(const Plan& /*plan*/, const Shape& /*shape*/, Team& /*team*/) {}
    __device__ static void begin_march() {}
    __device__ static void count(const Site& /*site*/) {}
    __device__ static void count_switches(const Site& /*site*/, Word /*leaving*/) {}
    __device__ static void settle() {}
};

}  // namespace ringmarch::detail
