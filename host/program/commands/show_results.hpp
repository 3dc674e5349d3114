#pragma once

#include "ringmarch/results.hpp"
#include "ringmarch/settings.hpp"
#include "ringmarch/sink.hpp"

namespace ringmarch::detail {

using ResultsWriter = void (*)(const Results&, const Sink&);

/// The one that `format` names.
ResultsWriter read_format(const Settings& settings);
/// For a command whose `format` is a table or JSON.
bool wants_json(const Settings& settings);

/// The results to standard output, and then their warnings to standard error.
void show_results(const Results& results, ResultsWriter write);

}  // namespace ringmarch::detail
