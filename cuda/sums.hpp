#pragma once

#include "batch.hpp"
#include "runtime.hpp"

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
