#pragma once

/// Which point and seed a trace replays. Each choice gives a request with just those filled in.

#include "options/arguments.hpp"
#include "replay/replay.hpp"

namespace ringmarch::detail {

/// Whether the operand is a store rather than a config.
bool names_a_store(const Arguments& arguments);

TraceRequest choose_stored(const std::filesystem::path& store, const Settings& flags);

/// If the config's `out` is a store, `point` is a number of that store, as in the files of the config's runs.
TraceRequest choose_configured(const Configured& given);

}  // namespace ringmarch::detail
