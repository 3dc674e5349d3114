#pragma once

/// What is known of a point before any trial: what can happen there, and so which shortcuts are sound. Whoever adds a
/// parameter or changes a rule goes through this list.

#include <cstdint>

#include "ringmarch/message.hpp"
#include "ringmarch/point.hpp"

namespace ringmarch::detail {

struct Traits {
    /// Every added parameter is at its default. The shortcuts below that rest on the paper's rules hold only then,
    /// until someone extends their proofs.
    bool is_papers_model;
    /// Every locust tries the cell ahead of it in every step.
    bool steady_march;
    bool rational_switches;
    bool erratic_switches;
    /// Conflicts and starts favour no heading, so the controls have known means.
    bool fair_coins;
    /// Once every track is stable and evenly spread, the steps up to the next erratic locust only turn the ring. And on
    /// tracks of one heading, none but an erratic locust ever needs a draw.
    bool can_jump;
    /// Stable tracks of opposite headings never meet again.
    bool always_locks;
    /// The same holds if the locusts fill every second column.
    bool stripes_lock;
    bool has_papers_bound;
    /// The smallest chance, among those of a step that are neither certain nor without effect; or 1.
    double rarest_chance;
};

/// Of a valid point, like all that follow.
Traits traits_of(const Point& point);

/// Whether a trial may end as `never`. Any density can give any start, so here and in the next, one that is rarer than
/// one in 10^12 does not count.
bool can_end_never(const Point& point);

/// Whether some trials would be stuck for good if the march were steady.
bool can_lock_if_steady(const Point& point);

/// Why its trials end as `never`, and what to change.
Message cause_of_never(const Point& point);

}  // namespace ringmarch::detail
