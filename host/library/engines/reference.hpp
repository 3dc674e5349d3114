#pragma once

#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

/// Whether it takes every step, or leaves out whole turns of the ring that it has seen to change nothing.
enum class Laps : std::uint8_t { taken, skipped };

std::unique_ptr<Engine> make_reference_engine(Laps laps = Laps::taken);

}  // namespace ringmarch::detail
