#pragma once

#include "model/traps.hpp"
#include "statistics/pilot.hpp"

namespace ringmarch::detail {

/// A valid point with the step limit that `run` gives it. That may take a pilot, which runs on this thread.
inline Point with_step_limit(Point point) {
    if (!needs_pilot(point)) {
        point.max_steps = step_limit(point);
        return point;
    }
    const std::unique_ptr<Engine> engine = make_engine(Backend::cpu);
    Pilot pilot(std::move(point));
    while (!pilot.is_done()) pilot.take(engine->run(pilot.point(), Pilot::seed, Pilot::trials));
    return pilot.point();
}

}  // namespace ringmarch::detail
