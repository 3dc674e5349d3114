#pragma once

#include "batch_memory.hpp"
#include "stream.hpp"

namespace ringmarch::detail {

/// Queues all that puts a batch on the device, with each trial at its start. Nothing if it was cancelled.
/// It leaves the batch's counters and time limit to the caller.
std::optional<Batch> start_batch(const BatchLayout& layout, const KernelFit& fit, BatchArrays& arrays, Stream& stream);

}  // namespace ringmarch::detail
