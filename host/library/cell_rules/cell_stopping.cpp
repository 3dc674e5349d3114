#include "cell_rules/cell_rules.hpp"
#include "model/arena.hpp"
#include "model/prepared_point.hpp"
#include "model/traits.hpp"

namespace ringmarch::detail {
namespace {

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

bool has_quorum(const Point& point, int agreeing, int locusts) {
    return agreeing == locusts || static_cast<double>(agreeing) / locusts >= point.quorum;
}

bool meets_goal(Goal goal, bool stable, bool clockwise, bool counterclockwise) {
    switch (goal) {
        case Goal::local: return stable;
        case Goal::clockwise: return clockwise;
        case Goal::counterclockwise: return counterclockwise;
        case Goal::global: break;
    }
    return clockwise || counterclockwise;
}

}  // namespace

std::optional<TrialResult> judge_cells(const Point& point, const Arena& arena, std::uint64_t steps) {
    HeadingCounts all;
    bool stable = true;
    for (int track = 0; track < arena.tracks(); ++track) {
        const HeadingCounts own = count_headings(arena, track);
        all = {all.clockwise + own.clockwise, all.counterclockwise + own.counterclockwise};
        stable = stable && (own.clockwise == 0 || own.counterclockwise == 0);
    }
    const int locusts = all.clockwise + all.counterclockwise;
    const bool clockwise = has_quorum(point, all.clockwise, locusts);
    if (meets_goal(point.until, stable, clockwise, has_quorum(point, all.counterclockwise, locusts)))
        return TrialResult{Outcome::finished, clockwise, steps};
    const bool united = all.clockwise == 0 || all.counterclockwise == 0;
    if (point.reversal == 0 && stable &&
        (united || point.p == 0 || locusts == point.n * point.k || (point.r == 0 && is_striped(arena)))) {
        return TrialResult{Outcome::never, false, steps};
    }
    if (steps >= step_limit(point)) return TrialResult{Outcome::censored, false, steps};
    return std::nullopt;
}

bool is_time_certain(const Point& point, std::uint64_t steps) {
    // On tracks of one cell no two locusts ever meet.
    const bool keeps_headings = point.reversal == 0 && (point.n == 1 || !can_start_opposed(point));
    if (keeps_headings || always_starts_at_goal(point)) return steps == 0;
    const std::optional<Arena> start = fixed_start(point);
    if (!start) return false;

    const std::int64_t work_a_step = std::int64_t{point.n} * point.k + 20 * std::int64_t{start->locusts()};
    std::int64_t work_left = 2'000'000;
    StepReport report;
    std::set<std::string> states{start->text()};
    for (std::uint64_t done = 0; !states.empty(); ++done) {
        std::set<std::string> next;
        for (const std::string& state : states) {
            const Arena arena = Arena::parse(state);
            if (const std::optional<TrialResult> result = judge_cells(point, arena, done)) {
                if (result->outcome == Outcome::finished && done != steps) return false;
                continue;
            }
            EveryDraw draws(point);
            for (bool has_more = true; has_more; has_more = draws.advance()) {
                work_left -= work_a_step;
                if (work_left < 0) return false;
                Arena after = arena;
                step_cells(point, after, draws, report);
                next.insert(after.text());
            }
        }
        states = std::move(next);
    }
    return true;
}

}  // namespace ringmarch::detail
