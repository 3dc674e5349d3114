#include "experiment/step_limits.hpp"

#include <algorithm>
#include <map>

#include "experiment/run_tasks.hpp"
#include "statistics/pilot.hpp"

namespace ringmarch::detail {
namespace {

Point without_limit(Point point) {
    point.max_steps = 0;
    return point;
}

/// One limit for each of the pilots that are not done, all at once, so that they fill the engines.
bool try_next_limits(const std::vector<Pilot*>& pilots, const Fleet& fleet, const Hooks& hooks) {
    std::vector<Record> records;
    records.reserve(pilots.size());  // The tasks point into it.
    std::vector<Task> tasks;
    for (const Pilot* pilot : pilots) {
        records.push_back({pilot->point(), Pilot::seed, {}, 0, {}, {}});
        tasks.push_back({&records.back(), RangeSet(Pilot::trials), false});
    }
    if (!run_tasks(std::move(tasks), fleet, {.hooks = hooks}).finished) return false;
    for (std::size_t index = 0; index < pilots.size(); ++index) pilots[index]->take(records[index].tally);
    return true;
}

}  // namespace

bool find_step_limits(std::vector<Point>& points, const std::vector<Record>& stored, const Fleet& fleet,
                      const Hooks& hooks) {
    std::map<Point, std::uint64_t> known;
    for (const Record& record : stored) {
        if (record.is_piloted) known[without_limit(record.point)] = record.point.max_steps;
    }
    std::map<Point*, Pilot> pilots;
    for (Point& point : points) {
        if (const auto found = known.find(point); found != known.end()) point.max_steps = found->second;
        if (point.max_steps == 0) pilots.emplace(&point, point);
    }
    const Stopwatch clock;
    Hooks own{.cancel = hooks.cancel};
    if (hooks.on_progress) {
        own.on_progress = [&](const Progress& /*of_pilots*/) {
            hooks.on_progress({.points = points.size(), .seconds = clock.seconds(), .open_ended = true});
        };
    }
    std::vector<Pilot*> open;
    open.reserve(pilots.size());
    for (auto& [point, pilot] : pilots) open.push_back(&pilot);
    while (true) {
        std::erase_if(open, [](const Pilot* pilot) { return pilot->is_done(); });
        if (open.empty()) break;
        if (!try_next_limits(open, fleet, own)) return false;
    }
    for (const auto& [point, pilot] : pilots) point->max_steps = pilot.point().max_steps;
    return true;
}

void adopt_step_limits(std::vector<Record>& records, const std::vector<Point>& found) {
    // All the seeds of a point go together, since they share its number.
    std::map<Point, bool> has_censored;
    for (const Record& record : records) has_censored[record.point] |= record.tally.censored > 0;
    std::map<Point, std::uint64_t> raised;
    for (const Point& point : found) {
        Point lower = point;
        lower.max_steps = step_limit(without_limit(point));
        const auto stored = has_censored.find(lower);
        if (stored != has_censored.end() && !stored->second && !has_censored.contains(point))
            raised[lower] = point.max_steps;
    }
    for (Record& record : records) {
        if (const auto higher = raised.find(record.point); higher != raised.end())
            record.point.max_steps = higher->second;
    }
}

}  // namespace ringmarch::detail
