#pragma once

#include <optional>
#include <vector>

namespace ringmarch::detail {

struct Fleet;
struct TimeSpan;

/// The time that at least one of them covers.
double seconds_covered(std::vector<TimeSpan> spans);

/// The share of the last `seconds` in which a GPU of the fleet had a kernel to run, as a mean over its GPUs.
/// It counts all since the last call. Nothing for a fleet without GPUs.
std::optional<double> take_busy_share(const Fleet& fleet, double seconds);

}  // namespace ringmarch::detail
