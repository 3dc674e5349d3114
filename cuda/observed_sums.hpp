#pragma once

#include "batch.hpp"
#include "device_memory.hpp"
#include "ringmarch/tally.hpp"
#include "stream.hpp"

namespace ringmarch::detail {

/// Reads the observables of a batch's trials, and adds them up on the device, for each of its tallies.
/// It holds the sums of a few stops at a time, which count from 0. A thread reads each trial, so a batch of very few
/// large arenas is read on very few threads.
class ObservedSummer {
  public:
    /// For one tally at one stop.
    static std::size_t bytes_per_reading(const Shape& shape);

    void clear(const Shape& shape, Word tallies, std::size_t stops, Stream& stream);
    /// Queues a reading, which happens only if all trials have reached the batch's stop by then. It clears their counts
    /// of movers for the next.
    void read(const Batch& batch, std::size_t stop, Stream& stream) const;
    void fetch(Stream& stream) { fetched_ = stream.fetch(pieces_.data(), stops_ * tallies_ * reading_pieces_); }
    /// Adds to the sums of each curve, after a fetch and the stream's next wait.
    void add_to(PowerSums* sums, std::size_t stop, Word tally) const;

  private:
    DeviceArray<unsigned long long> pieces_;
    Fetched<unsigned long long> fetched_;
    std::size_t stops_ = 0;
    std::size_t tallies_ = 0;
    std::size_t reading_pieces_ = 0;
};

}  // namespace ringmarch::detail
