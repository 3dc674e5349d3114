#include "experiment/mixed_goals.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "schema/experiment_kind.hpp"
#include "schema/goals.hpp"
#include "schema/parameters.hpp"

namespace ringmarch::detail {
namespace {

/// The first point of each goal, among some that are alike.
using ByGoal = std::array<const Point*, 2>;

/// Points that differ only in their goal and in `blank`, if there is one, come out equal.
Point without_goal(Point point, const Parameter* blank = nullptr) {
    point.until = {};
    point.max_steps = 0;
    return blank != nullptr ? without(*blank, std::move(point)) : point;
}

/// One for each kind of curve; the density stands for the number of any start. The first is p, since it sets the goal.
std::vector<const Parameter*> curve_parameters() {
    std::vector<const Parameter*> along{&parameter_named("p")};
    for (const Parameter& parameter : parameters) {
        if (&parameter != along.front() && &parameter != &locusts_parameter) along.push_back(&parameter);
    }
    return along;
}

std::map<Point, ByGoal> goals_among(const std::vector<const Point*>& points, const Parameter* blank) {
    std::map<Point, ByGoal> groups;
    for (const Point* point : points) {
        const Point*& first = groups[without_goal(*point, blank)].at(static_cast<std::size_t>(point->until));
        if (first == nullptr) first = point;
    }
    return groups;
}

bool has_both(const ByGoal& goals) { return goals[0] != nullptr && goals[1] != nullptr; }

Message mixing_message(const ByGoal& goals) {
    return {"goals are mixed along one curve: local at ",
            describe(*goals[0]),
            " and global at ",
            describe(*goals[1]),
            ". Give ",
            Mention{"until"},
            " to every run of a series."};
}

}  // namespace

std::optional<Warning> warning_of_mixed_goals(const std::vector<Record>& records, std::vector<Point> shown) {
    const auto differs = [&](const Record& record) { return record.point.until != records.front().point.until; };
    if (std::ranges::none_of(records, differs) || kind_of(records.front().tally) != ExperimentKind::times)
        return std::nullopt;
    std::vector<const Point*> points;
    std::set<Point> seen;
    const bool shows_all = shown.empty();
    for (const Record& record : records) {
        if (!seen.insert(record.point).second) continue;
        // A goal that names a heading is never a default.
        if (!names_a_heading(record.point.until)) points.push_back(&record.point);
        if (shows_all) shown.push_back(record.point);
    }
    const std::map<Point, ByGoal> twins = goals_among(points, nullptr);
    std::erase_if(points, [&](const Point* point) { return has_both(twins.at(without_goal(*point))); });

    std::optional<Warning> warning;
    std::set<Point> mixed;
    for (const Parameter* blank : curve_parameters()) {
        const std::map<Point, ByGoal> curves = goals_among(points, blank);
        for (const Point* point : points) {
            const ByGoal& goals = curves.at(without_goal(*point, blank));
            if (!has_both(goals)) continue;
            if (!warning) warning = {Warning::Kind::mixed_goals, {}, mixing_message(goals)};
            mixed.insert(*point);
        }
    }
    for (std::size_t index = 0; warning && index < shown.size(); ++index) {
        if (mixed.contains(shown[index])) warning->points.push_back(index);
    }
    return warning;
}

}  // namespace ringmarch::detail
