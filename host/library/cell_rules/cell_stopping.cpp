#include "cell_rules/cell_rules.hpp"

namespace ringmarch::detail {
namespace {

bool holds(const Arena& arena, int track, Cell heading) {
    for (int x = 0; x < arena.length(); ++x) {
        if (arena.at(x, track) == heading) return true;
    }
    return false;
}

bool is_striped(const Arena& arena) {
    if (arena.length() % 2 != 0) return false;
    const int occupied_parity = arena.at(0, 0) == Cell::empty ? 1 : 0;
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x) {
            if ((arena.at(x, track) != Cell::empty) != (x % 2 == occupied_parity)) return false;
        }
    }
    return true;
}

}  // namespace

std::optional<TrialResult> judge_cells(const Point& point, const Arena& arena, std::uint64_t steps) {
    bool any_clockwise = false;
    bool any_counterclockwise = false;
    bool stable = true;
    for (int track = 0; track < arena.tracks(); ++track) {
        const bool clockwise = holds(arena, track, Cell::clockwise);
        const bool counterclockwise = holds(arena, track, Cell::counterclockwise);
        any_clockwise = any_clockwise || clockwise;
        any_counterclockwise = any_counterclockwise || counterclockwise;
        stable = stable && !(clockwise && counterclockwise);
    }
    if (point.until == Goal::local ? stable : !(any_clockwise && any_counterclockwise)) {
        return TrialResult{Outcome::finished, !any_counterclockwise, steps};
    }
    if (stable && (point.p == 0 || arena.locusts() == point.n * point.k || (point.r == 0 && is_striped(arena)))) {
        return TrialResult{Outcome::never, false, steps};
    }
    if (steps >= step_limit(point)) return TrialResult{Outcome::censored, false, steps};
    return std::nullopt;
}

}  // namespace ringmarch::detail
