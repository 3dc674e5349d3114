#pragma once

/// How the self-test holds an engine against one that it trusts.

#include <cstdint>
#include <vector>

#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

struct Answer {
    Tally tally;
    std::vector<TrialResult> results;  ///< None of observed trials.
};

Answer answer_of(Engine& engine, const PointRange& range);

/// Throws at the first difference, naming the trial and the point.
void require_same(const PointRange& range, const Answer& actual, const Answer& expected);

/// The start, the first step, and two more up to the point's step limit.
std::vector<std::uint64_t> steps_to_observe(const Point& point);

}  // namespace ringmarch::detail
