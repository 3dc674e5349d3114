#pragma once

#include <vector>

#include "batch.hpp"
#include "device_memory.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

/// Reads the observables of a batch's trials, and adds them up on the device.
class ObservedSummer {
  public:
    /// For each curve, of a batch whose trials are all at one step. It clears their counts of movers for the next.
    std::vector<PowerSums> sums_of(const Shape& shape, const Batch& batch, const Stream& stream);

  private:
    DeviceArray<unsigned long long> pieces_;
};

}  // namespace ringmarch::detail
