#include "cell_rules/certain_time.hpp"

#include <set>
#include <string>

#include "cell_rules/cell_rules.hpp"
#include "model/start_law.hpp"
#include "model/traits.hpp"

namespace ringmarch::detail {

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
