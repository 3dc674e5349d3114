#pragma once

/// The whole public API: the headers in this folder. Those in `rules/` and `stream/` are internal.

#include "ringmarch/arena.hpp"
#include "ringmarch/engine.hpp"
#include "ringmarch/error.hpp"
#include "ringmarch/outcome.hpp"
#include "ringmarch/point.hpp"
#include "ringmarch/summary.hpp"
#include "ringmarch/tally.hpp"
#include "ringmarch/trial.hpp"
#include "ringmarch/version.hpp"
