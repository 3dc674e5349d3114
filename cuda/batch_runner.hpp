#pragma once

#include "batch_memory.hpp"

namespace ringmarch::detail {

/// Queues all that puts a batch on the device, with each trial at its start. Nothing if it was cancelled.
/// It leaves the batch's counters and time limit to the caller.
std::optional<Batch> start_batch(const BatchLayout& layout, const KernelFit& fit, BatchArrays& arrays, Stream& stream);

/// What comes back from a batch.
struct BatchOutput {
    std::vector<Tally> tallies;                ///< As the layout numbers them, and without the stragglers.
    std::vector<Word> stragglers;              ///< The positions of the trials that the GPU left unfinished.
    std::vector<Fetched<Cells<Word>>> arenas;  ///< The last of each sample. None are kept of observed trials.
    Fetched<PackedResult> results;             ///< By position, if they were asked for.
    bool counts_add_up = true;                 ///< Each tally got as many trials as the layout gives it.
};

struct BatchWishes {
    Word most_stragglers = 0;  ///< It may leave this many trials unfinished, once they have outlasted a launch.
    bool lists_results = false;
};

/// What the streams of one GPU share.
struct SharedByStreams {
    std::atomic<unsigned> at_work = 0;
    std::shared_ptr<const Event> origin;  ///< Of their clocks, if they note when they are busy.
};

/// Owns one stream and its device memory, and runs batches to their end.
/// The device must be current in the calling thread.
class BatchRunner {
  public:
    BatchRunner(const GpuOptions& options, std::shared_ptr<SharedByStreams> shared)
        : launch_cycles_(
              static_cast<Word>(options.launch_milliseconds * attribute(cudaDevAttrClockRate, options.device))),
          shared_(std::move(shared)),
          stream_(shared_->origin) {}

    /// Gives nothing if it was cancelled. If it throws, the batch may be run again.
    std::optional<BatchOutput> run(const BatchLayout& layout, const KernelFit& fit, BatchWishes wishes);

    void release_memory() {
        stream_.wait();
        arrays_ = {};
    }

    std::vector<TimeSpan> take_busy_spans() { return stream_.take_busy_spans(); }

  private:
    class Grid;

    std::optional<BatchOutput> run_to_ends(const BatchLayout& layout, Batch batch, Grid grid, BatchWishes wishes);
    BatchOutput gather(const BatchLayout& layout, const Batch& batch, bool lists_results);
    std::optional<BatchOutput> observe(const BatchLayout& layout, Batch batch, Grid grid);

    Word launch_cycles_;
    std::shared_ptr<SharedByStreams> shared_;
    Stream stream_;
    BatchArrays arrays_;
};

// The CPU's part in a batch. A trial is a pure function of its index, so the CPU can run any of them from its start.
//
// The *samples* take part in the real launches and sums. They are the batch's first trials, which are parked at once,
// and others spread over its points up to its last trial, which a runner takes as a refill.

/// Runs the batch's samples on the CPU, and throws if the GPU gave another tally or another last arena,
/// or lost count of its trials.
/// Returns false if it was cancelled.
bool compare_with_cpu(const BatchLayout& layout, const BatchOutput& output, const std::string& gpu);

struct FinishedBatch {
    std::vector<Tally> tallies;        ///< Of each part.
    std::vector<TrialResult> results;  ///< By position, if the output lists them.
};

/// Runs the stragglers on up to `threads` of the CPU, and adds up each part's tallies. Nothing if it was cancelled.
std::optional<FinishedBatch> finish_on_cpu(const BatchLayout& layout, BatchOutput output, int threads = 1);

}  // namespace ringmarch::detail
