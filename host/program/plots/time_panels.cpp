#include "plots/time_panels.hpp"

#include "ringmarch/error.hpp"

namespace ringmarch::detail {
namespace {

bool has_no_trial(const PointResult* result) { return result->tally.trials() == 0; }

std::vector<Observable> wanted_observables(const PanelOptions& options) {
    return options.observables.empty() ? std::vector{Observable::order} : options.observables;
}

}  // namespace

int count_time_panels(const Results& results, const PanelOptions& options) {
    Selection points = select_points(results, options);
    std::erase_if(points, has_no_trial);
    std::size_t panels = 0;
    for (const Observable observable : wanted_observables(options))
        panels += observable == Observable::occupancy ? few_of(points, most_lines).size() : 1;
    return static_cast<int>(panels);
}

void add_time_panels(Figure& figure, const Results& results, const PanelOptions& options) {
    if (options.kind != PlotKind::automatic || options.x != nullptr) {
        throw ParameterError({options.x != nullptr ? "x" : "kind"},
                             {"has no meaning for the results of `observe`, which are drawn against t; pick with ",
                              Mention{"observable"}});
    }
    Panel all(figure, select_points(results, options), options, results.confidence);
    all.leave_out(has_no_trial, "no trial is done");
    for (const Observable observable : wanted_observables(options)) {
        Panel panel = all;
        observable == Observable::occupancy ? draw_occupancies(panel) : draw_curves(panel, observable);
    }
}

}  // namespace ringmarch::detail
