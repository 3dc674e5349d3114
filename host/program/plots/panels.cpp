#include "plots/panels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ringmarch/error.hpp"
#include "terminal/console.hpp"

namespace ringmarch::detail {
namespace {

Selection select_points(const Results& results, const PanelOptions& options) {
    Selection points;
    std::size_t unfinished = 0;
    for (const PointResult& result : results.points) {
        const bool wanted = std::ranges::all_of(options.only, [&](const auto& filter) {
            return std::ranges::count(filter.second, filter.first->value(result.point).value_or(-1)) > 0;
        });
        if (wanted && result.tally.finished > 0) points.push_back(&result);
        if (wanted && result.tally.finished == 0) ++unfinished;
    }
    if (points.empty())
        throw InputError(unfinished > 0 ? "nothing to plot: no trial has finished"
                                        : "nothing to plot: no point matches");
    if (unfinished > 0) tell(fmt::format("warning: {} points have no finished trial, and are left out", unfinished));
    return points;
}

/// Evenly spaced through the sweep, with both ends.
Selection few_of(const Selection& points) {
    constexpr std::size_t shown = 6;
    if (points.size() <= most_lines) return points;
    tell(fmt::format("showing {} of {} points; pick others with --where", shown, points.size()));
    Selection few;
    for (std::size_t index = 0; index < shown; ++index)
        few.push_back(points[index * (points.size() - 1) / (shown - 1)]);
    return few;
}

PlotKind pick_kind(const Selection& points, const std::vector<const Parameter*>& swept) {
    if (swept.empty()) return PlotKind::histogram;
    const bool too_many_lines = swept.size() == 2 && values_of(*swept[1], points).size() > most_lines;
    return too_many_lines ? PlotKind::heatmap : PlotKind::mean;
}

}  // namespace

void Panel::set_texts(const Labels& labels, std::string_view x_label, std::string_view y_label) const {
    figure.add_line("set title " + as_text(options.title_prefix + options.title.value_or(labels.common())));
    figure.add_line("set xlabel " + as_text(x_label));
    figure.add_line("set ylabel " + as_text(y_label));
}

bool Panel::set_scale(std::string_view axis, Scale scale, bool log_by_default) const {
    const bool log = scale == Scale::automatic ? log_by_default : scale == Scale::log;
    if (log) figure.add_line(fmt::format("set logscale {}", axis));
    figure.add_line(fmt::format("set format {} '{}'", axis, log ? "%g" : "%.10g"));
    return log;
}

void Panel::plot(const std::vector<std::string>& clauses) const {
    figure.add_line(fmt::format("plot {}", fmt::join(clauses, ", \\\n     ")));
    figure.add_line(
        "unset logscale; set autoscale; set xtics autofreq; set ytics autofreq; unset label; set bmargin; set key "
        "inside vertical height 0\n");
}

std::string line_style(std::size_t index) {
    constexpr std::array dashes{"solid", "(10,6)", "(2,5)", "(12,5,2,5)"};
    return fmt::format("linetype {} dashtype {} linewidth 1.6", index % most_lines + 1,
                       dashes[(index + index / most_lines) % dashes.size()]);
}

void add_panel(Figure& figure, const Results& results, const PanelOptions& options) {
    Selection points = select_points(results, options);
    std::vector<const Parameter*> swept = swept_parameters(points);
    const PlotKind kind = options.kind == PlotKind::automatic ? pick_kind(points, swept) : options.kind;
    if (options.x != nullptr) {
        const auto chosen = std::ranges::find(swept, options.x);
        if (chosen == swept.end())
            throw InputError(fmt::format("--x {}: the results do not sweep it", options.x->symbol));
        std::rotate(swept.begin(), chosen, chosen + 1);
    }
    if (kind == PlotKind::histogram || kind == PlotKind::survival) points = few_of(points);
    const Panel panel{figure, points, options, results.confidence};
    if (kind == PlotKind::histogram) {
        draw_histograms(panel);
    } else if (kind == PlotKind::survival) {
        draw_survival(panel);
    } else if (kind == PlotKind::mean) {
        if (swept.empty()) throw InputError("--kind mean: needs a swept parameter; try histogram or survival");
        draw_means(panel, *swept[0]);
    } else {
        if (swept.size() < 2) throw InputError("--kind heatmap: needs two swept parameters");
        draw_heatmap(panel, *swept[0], *swept[1]);
    }
}

}  // namespace ringmarch::detail
