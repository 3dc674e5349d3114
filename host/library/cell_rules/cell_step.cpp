#include "cell_rules/cell_rules.hpp"

namespace ringmarch::detail {
namespace {

int direction(Cell locust) { return static_cast<int>(locust); }
Cell opposite(Cell locust) { return static_cast<Cell>(-direction(locust)); }

/// The first locust from `from` in direction `toward`, or an empty cell if there is none within `sight`.
Cell nearest(const Arena& arena, Position from, int toward, double sight = unlimited_sight) {
    const auto furthest = static_cast<int>(std::min<double>(arena.length(), sight));
    for (int distance = 1; distance <= furthest; ++distance) {
        if (const Cell cell = arena.at(from.x + toward * distance, from.track); cell != Cell::empty) return cell;
    }
    return Cell::empty;
}

bool is_threatened(const Arena& arena, Position at, double sight) {
    const Cell locust = arena.at(at.x, at.track);
    return arena.at(at.x + direction(locust), at.track) == Cell::empty &&
           nearest(arena, at, direction(locust), sight) == opposite(locust);
}

bool is_backed(const Arena& arena, Position at) {
    const Cell locust = arena.at(at.x, at.track);
    return nearest(arena, at, -direction(locust)) == locust;
}

/// Of the conflict whose clockwise locust is `at` this cell.
Cell winner_of(const Arena& arena, const auto& draws, Position at) {
    const Position opponent{arena.wrap(at.x + 1), at.track};
    const bool by_backing = is_backed(arena, at) != is_backed(arena, opponent) && draws.backing_counts(arena, opponent);
    const bool clockwise = by_backing ? is_backed(arena, at) : draws.clockwise_wins(arena, opponent);
    return clockwise ? Cell::clockwise : Cell::counterclockwise;
}

/// Where the locust at `at` stands after the march.
int marches_to(const Arena& arena, const auto& draws, Position at) {
    const Cell locust = arena.at(at.x, at.track);
    const Position next{arena.wrap(at.x + direction(locust)), at.track};
    if (arena.at(next.x, next.track) != Cell::empty || draws.stalls(at)) return at.x;
    const Position beyond{arena.wrap(next.x + direction(locust)), at.track};
    const bool contested = arena.at(beyond.x, beyond.track) == opposite(locust) && !draws.stalls(beyond);
    return !contested || draws.clockwise_enters(next) == (locust == Cell::clockwise) ? next.x : at.x;
}

/// Phases 1 and 2. Returns the locusts that are threatened and willing, where they stand afterwards.
Arena look_and_march(const Arena& arena, double sight, const auto& draws, StepReport& report, const Willing* policy) {
    report.marched = Arena(arena.length(), arena.tracks());
    Arena dodgers = report.marched;
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x) {
            const Cell locust = arena.at(x, track);
            if (locust == Cell::empty) continue;
            const int to = marches_to(arena, draws, {x, track});
            report.marched.set(to, track, locust);
            if (is_threatened(arena, {x, track}, sight)) {
                report.threatened.push_back({x, track});
                // A policy sees the arena before the march, and a coin lies on the cell after it.
                if (policy != nullptr ? (*policy)[track][x] : draws.is_willing({to, track}))
                    dodgers.set(to, track, locust);
            }
            if (locust == Cell::clockwise && arena.at(x + 1, track) == Cell::counterclockwise)
                report.conflicts.push_back({{x, track}, winner_of(arena, draws, {x, track})});
        }
    }
    for (const Conflict& conflict : report.conflicts) {
        report.marched.set(conflict.at.x, conflict.at.track, conflict.winner);
        report.marched.set(conflict.at.x + 1, conflict.at.track, conflict.winner);
    }
    return dodgers;
}

bool is_free(const Arena& arena, Position cell) {
    return cell.track >= 0 && cell.track < arena.tracks() && arena.at(cell.x, cell.track) == Cell::empty;
}

bool is_on_empty_track(const Arena& arena, Position cell) { return nearest(arena, cell, 1) == Cell::empty; }

bool is_safe(const Arena& arena, Position cell, Cell mover) {
    if (!is_free(arena, cell)) return false;
    if (is_on_empty_track(arena, cell)) return true;
    const bool pointed_at = arena.at(cell.x - 1, cell.track) == Cell::clockwise ||
                            arena.at(cell.x + 1, cell.track) == Cell::counterclockwise;
    return !pointed_at && nearest(arena, cell, 1) == mover && nearest(arena, cell, -1) == mover;
}

std::optional<Switch> aim_of(const Arena& arena, const auto& draws, Position at, bool erratic) {
    const auto is_open = [&](int track) {
        const Position cell{at.x, track};
        return erratic ? is_free(arena, cell) : is_safe(arena, cell, arena.at(at.x, at.track));
    };
    const bool up = is_open(at.track + 1);
    const bool down = is_open(at.track - 1);
    if (!up && !down) return std::nullopt;
    const bool rises = up && down ? draws.picks_up(at) : up;
    return Switch{at, at.track + (rises ? 1 : -1), erratic};
}

std::vector<Switch> take_aims(const Arena& arena, const Arena& dodgers, const auto& draws) {
    std::vector<Switch> aims;
    int rank = 0;
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x) {
            if (arena.at(x, track) == Cell::empty) continue;
            const int own_rank = rank++;
            if (!is_free(arena, {x, track - 1}) && !is_free(arena, {x, track + 1})) continue;
            const bool erratic = draws.is_erratic({x, track}, own_rank);
            if (!erratic && dodgers.at(x, track) == Cell::empty) continue;
            if (const std::optional<Switch> aim = aim_of(arena, draws, {x, track}, erratic)) aims.push_back(*aim);
        }
    }
    return aims;
}

void drop_clashes_on_empty_tracks(const Arena& arena, std::vector<Switch>& aims) {
    std::map<int, std::set<Cell>> headings_toward;
    for (const Switch& aim : aims) {
        if (!aim.erratic && is_on_empty_track(arena, {aim.from.x, aim.to_track})) {
            headings_toward[aim.to_track].insert(arena.at(aim.from.x, aim.from.track));
        }
    }
    std::erase_if(aims, [&](const Switch& aim) { return !aim.erratic && headings_toward[aim.to_track].size() == 2; });
}

void drop_losers_of_contests(const auto& draws, std::vector<Switch>& aims) {
    std::map<std::pair<int, int>, int> movers_toward;
    for (const Switch& aim : aims) ++movers_toward[{aim.from.x, aim.to_track}];
    std::erase_if(aims, [&](const Switch& aim) {
        const bool is_lower = aim.from.track < aim.to_track;
        return movers_toward[{aim.from.x, aim.to_track}] == 2 &&
               draws.lower_mover_wins({aim.from.x, aim.to_track}) != is_lower;
    });
}

/// Phase 4.
void reverse_some(Arena& arena, const auto& draws, StepReport& report) {
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x) {
            const Cell locust = arena.at(x, track);
            if (locust == Cell::empty || !draws.reverses({x, track})) continue;
            arena.set(x, track, opposite(locust));
            report.reversals.push_back({x, track});
        }
    }
}

void take_step(const Point& point, Arena& arena, const auto& draws, StepReport& report, const Willing* policy) {
    report.threatened.clear();
    report.conflicts.clear();
    report.reversals.clear();
    const Arena dodgers = look_and_march(arena, point.sight, draws, report, policy);
    arena = report.marched;

    report.switches = take_aims(arena, dodgers, draws);
    drop_clashes_on_empty_tracks(arena, report.switches);
    drop_losers_of_contests(draws, report.switches);
    for (const Switch& move : report.switches) {
        arena.set(move.from.x, move.to_track, arena.at(move.from.x, move.from.track));
        arena.set(move.from.x, move.from.track, Cell::empty);
    }
    if (point.reversal > 0) reverse_some(arena, draws, report);
}

}  // namespace

void step_cells(const Point& point, Arena& arena, const CellDraws& draws, StepReport& report, const Willing* policy) {
    take_step(point, arena, draws, report, policy);
}

void step_cells(const Point& point, Arena& arena, const EveryDraw& draws, StepReport& report) {
    take_step(point, arena, draws, report, nullptr);
}

}  // namespace ringmarch::detail
