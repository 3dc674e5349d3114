#pragma once

#include "batch.hpp"
#include "device_memory.hpp"
#include "ringmarch/tally.hpp"
#include "stream.hpp"

namespace ringmarch::detail {

/// For a batch whose starts are in place.
void begin_controls(const Batch& batch, Stream& stream);

/// Adds up the products of a batch's rows on the device, for each of its tallies.
class ControlSummer {
  public:
    static std::size_t bytes_per_tally();

    /// Queues that, while the batch's results are still in order. It leaves out the trials that have not ended.
    void add_up(const Batch& batch, Word tallies, Stream& stream);
    /// After the stream's next wait. `global` is the goal of the tally's point.
    [[nodiscard]] ControlSums sums_of(Word tally, bool global) const;

  private:
    DeviceArray<unsigned long long> limbs_;
    Fetched<unsigned long long> fetched_;
};

}  // namespace ringmarch::detail
