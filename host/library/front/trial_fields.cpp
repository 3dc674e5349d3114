#include "front/trial_fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cell_rules/cell_draws.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "model/prepared_point.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

void TrialFields::turn_to(std::size_t point) {
    if (prepared_ && point == point_) return;
    point_ = point;
    // Only finished trials are run again, and a pilot may have let them go on for long.
    Point unlimited = experiment_.points.at(point);
    unlimited.max_steps = max_step_limit;
    prepared_ = std::make_shared<const PreparedPoint>(unlimited, experiment_.seed);
    fixed_locusts_ = fixed_locusts(experiment_.points[point]);
}

int TrialFields::locusts_of(const ListedTrial& listed) {
    turn_to(listed.point);
    return fixed_locusts_ ? *fixed_locusts_ : draw_start(prepared_->plan(), listed.trial).locusts();
}

FinalHeading TrialFields::heading_of(const ListedTrial& listed) {
    if (listed.result.outcome != Outcome::finished) return FinalHeading::mixed;
    if (listed.result.clockwise) return FinalHeading::clockwise;
    const Point& point = experiment_.points.at(listed.point);
    if (point.until != Goal::local || point.k == 1) return FinalHeading::counterclockwise;
    turn_to(listed.point);
    const Arena end = fast_forward(prepared_->plan(), listed.trial, max_step_limit).arena;
    return end.text().find('>') == std::string::npos ? FinalHeading::counterclockwise : FinalHeading::mixed;
}

TrialFields::Choice read_trial_fields(const Settings& settings, bool has_list) {
    const Setting* setting = settings.find("per_trial_fields");
    TrialFields::Choice choice;
    if (setting == nullptr || setting->is_none()) return choice;
    if (!has_list && setting->place.empty())
        setting->refuse({"adds to the list of ", Mention{"per_trial"}, "; give that too"});
    if (as_word(setting->text) == "all") return choice.set();
    for (const std::string_view name : split(setting->text, ',')) {
        const auto* found = std::ranges::find(TrialFields::names, as_word(name));
        if (found == TrialFields::names.end())
            setting->refuse(fmt::format("must be all, or some of {}", fmt::join(TrialFields::names, ", ")));
        choice.set(found - TrialFields::names.begin());
    }
    return choice;
}

}  // namespace ringmarch::detail
