#pragma once

/// Which point and seed a trace replays. Each choice gives a request with just those filled in.

#include "commands/arguments.hpp"
#include "replay/replay.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

/// Whether the operand is a store rather than a config.
bool names_a_store(const Arguments& arguments);

TraceRequest choose_stored(const std::filesystem::path& store, const Settings& flags);

/// If the config's `out` is a store, `point` is a number of that store, as in the files of the config's runs.
TraceRequest choose_configured(const Configured& given);

void write_trace_text(const TraceRequest& request, const Sink& write);
void write_trace_json(const TraceRequest& request, const Sink& write, void (*flush)());

}  // namespace ringmarch::detail
