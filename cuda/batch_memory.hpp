#pragma once

#include <algorithm>
#include <optional>

#include "batch_layout.hpp"
#include "control_sums.hpp"
#include "kernel_fit.hpp"
#include "observed_sums.hpp"
#include "reduce.hpp"

namespace ringmarch::detail {

/// The most parts in a batch, and the most samples.
inline constexpr std::size_t most_parts = 4096;
inline constexpr Word most_samples = 16;
static_assert(most_parts + most_samples <= Reducer::most_tallies);

/// All the device memory of one stream. None is freed in a run unless it runs out, since that would stall all streams.
struct BatchArrays {
    DeviceArray<Part> parts;
    DeviceArray<Word> part_ends;
    DeviceArray<Tile> tiles;
    DeviceArray<Word> start_tables;
    DeviceArray<Cells<Word>> arenas;
    DeviceArray<TrialState> states;
    DeviceArray<PackedResult> results;
    DeviceArray<BatchCounters> counters;
    DeviceArray<Word> parked;
    DeviceArray<Word> claims;
    DeviceArray<Word> workspaces;
    DeviceArray<TrialControls> controls;
    DeviceArray<TrialEvents> events;
    Reducer reducer;
    ControlSummer control_summer;
    ObservedSummer observed_summer;
};

/// How much of some ranges one batch may take.
struct BatchRoom {
    std::size_t parts;
    Word trials;
};

/// One stream's share of the current device's memory.
class MemoryShare {
  public:
    explicit MemoryShare(int streams) : streams_(static_cast<std::size_t>(streams)), bytes_(fair_bytes()) {}

    /// At least halves it. Returns false if there was none.
    bool shrink();
    /// Lets it grow again if memory has come free.
    void review() { bytes_ = std::max(bytes_, fair_bytes()); }

    /// With no more blocks than there is memory for.
    [[nodiscard]] KernelFit afford(KernelFit fit, const Plan& plan) const;
    /// For a fit that it affords. Throws if not even one trial has room.
    [[nodiscard]] BatchRoom room_for(std::span<const PlannedRange> parts, const KernelFit& fit) const;

  private:
    [[nodiscard]] std::size_t fair_bytes() const;

    std::size_t streams_;
    std::size_t bytes_;
};

}  // namespace ringmarch::detail
