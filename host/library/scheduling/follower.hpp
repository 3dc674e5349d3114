#pragma once

#include "engines/fleet.hpp"
#include "ringmarch/cluster.hpp"
#include "scheduling/messages.hpp"
#include "scheduling/workers.hpp"

namespace ringmarch::detail {

inline constexpr int leader_rank = 0;

/// The side of a rank other than 0: it runs the leader's jobs until it is dismissed or cancelled.
/// Returns the goodbye that it then owes the leader.
Goodbye work_until_dismissed(Cluster& cluster, const Fleet& fleet, const std::vector<Subject>& subjects,
                             std::uint32_t fingerprint, const std::atomic<bool>* cancel);

}  // namespace ringmarch::detail
