#pragma once

#include "commands/arguments.hpp"
#include "replay/replay.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

void write_trace_text(const TraceRequest& request, const Sink& write);
void write_trace_json(const TraceRequest& request, const Sink& write, void (*flush)());

}  // namespace ringmarch::detail
