#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plots/panels.hpp"
#include "ringmarch/error.hpp"

namespace ringmarch::detail {
namespace {

/// One axis of the map.
class Grid {
  public:
    Grid(Panel& panel, const Parameter& parameter, std::string_view axis, Scale scale)
        : values_(values_of(parameter, panel.points)) {
        if (scale == Scale::log && values_.front() == 0)
            panel.note(fmt::format("{} is linear, to show {}", axis, parameter.phrase(0)));
        const bool log = panel.set_scale(axis, values_.front() > 0 ? scale : Scale::linear, wants_log_scale(values_));
        edges_ = cell_edges(values_, log);
        panel.figure.add_line(fmt::format("set {}range [{}:{}]", axis, edges_.front(), edges_.back()));
        if (parameter.whole && !log && values_.back() - values_.front() < 8)
            panel.figure.add_line(fmt::format("set {}tics 1", axis));
    }

    [[nodiscard]] std::string edges_of(double value) const {
        const auto index = static_cast<std::size_t>(std::ranges::lower_bound(values_, value) - values_.begin());
        return fmt::format("{} {}", edges_[index], edges_[index + 1]);
    }

  private:
    std::vector<double> values_;
    std::vector<double> edges_;
};

}  // namespace

void draw_heatmap(Panel& panel, const Parameter& x, const Parameter& y) {
    const Labels labels(panel.points, {&x, &y});
    if (const std::string other = labels.of(panel.points.front()->point); !other.empty()) {
        throw InputError(fmt::format(
            "a heat map shows two parameters, and more vary here ({}); fix the others with --where", other));
    }
    panel.set_texts(labels, x.in_words, y.in_words);
    const Grid columns(panel, x, "x", panel.options.x_scale);
    const Grid rows(panel, y, "y", panel.options.y_scale);

    std::string cells;
    double lowest = INFINITY;
    double highest = 0;
    bool any_unfinished = false;
    for (const PointResult* result : panel.points) {
        const double at_x = x.value(result->point).value_or(0);
        const double at_y = y.value(result->point).value_or(0);
        const double mean = result->summary.mean.value_or(0);
        const std::uint64_t unfinished = result->tally.trials() - result->tally.finished;
        cells += fmt::format("{} {} {} {} {} {}\n", at_x, at_y, columns.edges_of(at_x), rows.edges_of(at_y), mean,
                             unfinished);
        lowest = std::min(lowest, mean);
        highest = std::max(highest, mean);
        any_unfinished = any_unfinished || unfinished > 0;
    }
    panel.set_scale("cb", Scale::automatic, lowest > 0 && highest > 30 * lowest);
    if (highest > lowest) panel.figure.add_line(fmt::format("set cbrange [{}:{}]", lowest, highest));
    panel.figure.add_line("set cblabel offset 1 " +
                          as_text(fmt::format("Mean steps to {}", goal_in_words(panel.points))));
    const std::string data = panel.figure.add_data("x y left right bottom top mean unfinished", cells);
    std::vector clauses{data + " using 1:2:3:4:5:6:7 with boxxyerror linecolor palette fillstyle solid 1 border"};
    if (any_unfinished) {
        const std::string marks = data + " using 1:($8 > 0 ? $2 : NaN) with points pointsize 0.6";
        panel.figure.add_line(key_under_plot(panel.x_label_lines()));
        clauses.push_back(marks + " pointtype 7 linecolor '#ffffff'");
        clauses.push_back(marks + " pointtype 6 linecolor '#000000' title 'some trials unfinished'");
    }
    panel.plot(clauses);
}

}  // namespace ringmarch::detail
