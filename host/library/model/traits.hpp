#pragma once

/// What is known of a point before any trial: what can happen there, and so which shortcuts are sound. Whoever adds a
/// parameter or changes a rule goes through this list.

#include "ringmarch/arena.hpp"
#include "ringmarch/message.hpp"
#include "ringmarch/summary.hpp"
#include "rules/word.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

struct Traits {
    /// Every locust tries the cell ahead of it in every step.
    bool steady_march;
    bool rational_switches;
    bool erratic_switches;
    /// Only conflicts turn locusts, and each by a fair coin. So the controls have known means.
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

/// Whether T is 0 in every trial.
bool always_starts_at_goal(const Point& point);

/// About how many locusts must agree with each other.
double locusts_to_agree(const Point& point);

/// The heading that a goal names.
inline Cell heading_of(Goal goal) { return goal == Goal::clockwise ? Cell::clockwise : Cell::counterclockwise; }

/// The chance that a conflict ends that way, unless backing decides it.
inline double chance_to_win(const Point& point, Cell heading) {
    return heading == Cell::clockwise ? point.clockwise_wins : 1 - point.clockwise_wins;
}

/// Whether the goal names a heading, and the other can take the whole arena for good. Any density can give any start,
/// so in this and all that follow, one that is rarer than one in 10^12 does not count.
bool can_lose(const Point& point);

/// Whether a trial may end as `never`.
bool can_end_never(const Point& point);

/// Whether most trials may end so with stable tracks of opposite headings.
bool may_mostly_lock(const Point& point);

/// Whether a trial may reach a dead end that the stopping rule does not know, and so be censored under any limit.
bool can_get_stuck(const Point& point);

/// Whether some trials would be stuck for good if the march were steady.
bool can_lock_if_steady(const Point& point);

/// Why its trials end as `never`, and what to change.
Message cause_of_never(const Point& point);

inline double words_of_arena(const Point& point) {
    return point.k * std::ceil(point.n / static_cast<double>(word_bits));
}

/// About how many words of the arena the CPU engine works on for one step of a valid point, given that it jumps over
/// the quiet steps at small p. One takes a few nanoseconds in a vector, and tens alone.
double work_of_step(const Point& point);

/// Roughly what trials of so many steps in all cost, in steps that are not jumped over.
double effort_of(const Point& point, double steps, double trials);

// Traps: states that few trials enter, and that take long to leave. `tests/library/model/extremes_test.cpp` holds
// these waits to the exact chains of small arenas.

/// How many steps a rare trial could lose.
struct Wait {
    double steps;
    Doubt::Cause cause;
};

/// The longest that is known, at a valid point whose trials so far have this mean. A trap that is known to be too rare
/// for so many `trials` counts only in part.
Wait longest_wait(const Point& point, double mean, double trials = max_trials);

/// Whether the point has no step limit of its own, and its trials may outlast that of `step_limit`.
bool needs_pilot(const Point& point);

/// A step limit should be this many times the longest trial or wait that is known.
inline constexpr double limit_margin = 100;

}  // namespace ringmarch::detail
