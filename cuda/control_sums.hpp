#pragma once

#include "batch.hpp"
#include "device_memory.hpp"
#include "ringmarch/tally.hpp"

namespace ringmarch::detail {

/// For a batch whose starts are in place.
void begin_controls(const Plan& plan, const Batch& batch, const Stream& stream);

/// Adds up the products of a batch's rows on the device.
class ControlSummer {
  public:
    /// For a batch that has ended, while its results are still in order.
    ControlSums sums_of(const Plan& plan, const Batch& batch, const Stream& stream);

  private:
    DeviceArray<unsigned long long> limbs_;
};

}  // namespace ringmarch::detail
