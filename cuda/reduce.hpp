#pragma once

#include "batch.hpp"
#include "device_memory.hpp"
#include "statistics/tally_builder.hpp"

namespace ringmarch::detail {

/// Boils a batch's results down on the device, so that only the distinct ones cross to the host.
class Reducer {
  public:
    /// The device memory that it needs for each trial, Thrust's own included.
    static constexpr std::size_t bytes_per_trial = 32;

    /// Reorders `batch.results`. If it throws, the batch may be run and added again.
    void add_to(TallyBuilder& tally, const Batch& batch, const Stream& stream);

  private:
    ScratchAllocator scratch_;
    DeviceArray<PackedResult> distinct_;
    DeviceArray<Word> counts_;
};

}  // namespace ringmarch::detail
