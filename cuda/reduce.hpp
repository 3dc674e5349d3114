#pragma once

#include <optional>
#include <vector>

#include "batch.hpp"
#include "device_memory.hpp"
#include "stream.hpp"

namespace ringmarch::detail {

/// The trials of one tally that have the same result. One that has not ended is a group of its own.
struct ResultGroup {
    Word tally;
    std::optional<TrialResult> result;
    Word count;
    Word first;  ///< The lowest of their positions.
};

/// Boils a batch's results down on the device, so that only the distinct ones cross to the host.
class Reducer {
  public:
    /// The device memory that it needs for each trial, Thrust's own included.
    static constexpr std::size_t bytes_per_trial = 36;
    /// A result is sorted with its tally in the bits above it.
    static constexpr int result_bits = 51;
    static constexpr std::size_t most_tallies = std::size_t{1} << (64 - result_bits);

    struct Members {
        Word count;
        Word first;
    };

    /// In the order of their tallies. It spoils `batch.results`, and waits for the stream.
    std::vector<ResultGroup> group(const Batch& batch, Stream& stream);

  private:
    ScratchAllocator scratch_;
    DeviceArray<Word> positions_;
    DeviceArray<PackedResult> distinct_;
    DeviceArray<Members> members_;
    DeviceArray<Word> group_count_;
};

}  // namespace ringmarch::detail
