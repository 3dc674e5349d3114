#include "plots/panels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ringmarch/error.hpp"
#include "terminal/messages.hpp"

namespace ringmarch::detail {
namespace {

/// As few words as tell `some` from the rest of `all`: "p = 0" if those are just the points with it.
std::vector<std::string> names_of(const Selection& some, const Selection& all) {
    for (const Parameter* parameter : swept_parameters(all)) {
        const std::vector<double> values = values_of(*parameter, some);
        const auto has_one = [&](const PointResult* result) {
            return std::ranges::binary_search(values, parameter->value(result->point));
        };
        if (std::ranges::count_if(all, has_one) != std::ssize(some)) continue;
        std::vector<std::string> names;
        names.reserve(values.size());
        for (const double value : values) names.push_back(parameter->phrase(value));
        return names;
    }
    const Labels labels(all, {});
    std::vector<std::string> names;
    for (const PointResult* result : some) names.push_back(labels.of(result->point));
    return names;
}

std::string first_of(const std::vector<std::string>& names, std::size_t most) {
    const auto shown = static_cast<std::ptrdiff_t>(std::min(most, names.size()));
    const std::string rest = names.size() > most ? fmt::format("; and {} more", names.size() - most) : "";
    return fmt::format("{}{}", fmt::join(names.begin(), names.begin() + shown, "; "), rest);
}

bool lacks_typical_mean(const PointResult* result) { return is_mostly_unfinished(result->tally); }

PlotKind pick_kind(const Selection& points, const std::vector<const Parameter*>& swept) {
    if (swept.empty()) return PlotKind::histogram;
    if (std::ranges::count_if(points, std::not_fn(lacks_typical_mean)) < 2) return PlotKind::survival;
    const bool too_many_lines = swept.size() == 2 && values_of(*swept[1], points).size() > most_lines;
    return too_many_lines ? PlotKind::heatmap : PlotKind::mean;
}

}  // namespace

Selection select_points(const Results& results, const PanelOptions& options) {
    Selection points;
    for (const PointResult& result : results.points) {
        const bool wanted = std::ranges::all_of(options.only, [&](const auto& filter) {
            return filter.second.contains(filter.first->value(result.point).value_or(-1));
        });
        if (wanted) points.push_back(&result);
    }
    if (points.empty()) throw InputError("nothing to plot: no point matches");
    return points;
}

Selection few_of(const Selection& points, std::size_t most) {
    constexpr std::size_t shown = 6;
    if (points.size() <= most) return points;
    Selection few;
    for (std::size_t index = 0; index < shown; ++index)
        few.push_back(points[index * (points.size() - 1) / (shown - 1)]);
    return few;
}

void Panel::set_texts(const Labels& labels, std::string_view x_label, std::string_view y_label) {
    figure.add_line("set title " + as_text(options.title_prefix + options.title.value_or(labels.common())));
    x_label_ = x_label;
    figure.add_line("set ylabel " + as_text(y_label));
}

bool Panel::set_scale(std::string_view axis, Scale scale, bool log_by_default) const {
    const bool log = scale == Scale::automatic ? log_by_default : scale == Scale::log;
    if (log) figure.add_line(fmt::format("set logscale {}", axis));
    figure.add_line(fmt::format("set format {} '{}'", axis, log ? "%g" : "%.10g"));
    return log;
}

void Panel::caption(std::string_view words) { captions_ += fmt::format("\n({})", words); }

int Panel::x_label_lines() const { return 1 + static_cast<int>(std::ranges::count(captions_, '\n')); }

double Panel::set_log_foot(double least) const {
    const double foot = std::pow(10, std::floor(std::log10(least / 2)));
    figure.add_line(fmt::format("set yrange [{}:*]", foot));
    return foot;
}

std::string Panel::band_key(std::string_view more) const {
    return fmt::format("keyentry with boxes linetype 8 fillstyle solid 0.4 noborder title '{:.6g}% interval{}'",
                       100 * confidence, more);
}

void Panel::note(const std::string& words, std::string_view more) {
    caption(words);
    figure.warn_once(words + std::string(more));
}

void Panel::leave_out(const std::function<bool(const PointResult*)>& unfit, std::string_view reason) {
    constexpr std::size_t most_in_picture = 1;
    constexpr std::size_t most_told = 30;
    Selection left_out;
    std::ranges::copy_if(points, std::back_inserter(left_out), unfit);
    if (left_out.empty()) return;
    if (left_out.size() == points.size()) throw InputError(fmt::format("nothing to plot: {}", reason));
    const std::vector<std::string> names = names_of(left_out, points);
    caption(fmt::format("left out, {}: {}", reason, first_of(names, most_in_picture)));
    tell_warning(fmt::format("left out, {}: {}", reason, first_of(names, most_told)));
    std::erase_if(points, unfit);
}

void Panel::keep_few(std::size_t most) {
    const std::size_t count = std::exchange(points, few_of(points, most)).size();
    if (points.size() < count)
        note(fmt::format("showing {} of {} points", points.size(), count), "; pick others with --where");
}

void Panel::plot(const std::vector<std::string>& clauses) const {
    figure.add_line("set xlabel " + as_text(x_label_ + captions_));
    figure.add_line(fmt::format("plot {}", fmt::join(clauses, ", \\\n     ")));
    figure.add_line(
        "unset logscale; set autoscale; set xtics autofreq; set ytics autofreq; unset label; set bmargin; set rmargin; "
        "set key inside vertical height 0\n");
    figure.end_panel();
}

std::string line_style(std::size_t index) {
    constexpr std::array<const char*, line_styles / most_lines> dashes{"solid", "(10,6)", "(2,5)", "(12,5,2,5)"};
    return fmt::format("linetype {} dashtype {} linewidth 1.6", index % most_lines + 1,
                       dashes[(index + index / most_lines) % dashes.size()]);
}

std::vector<double> cell_edges(const std::vector<double>& ascending, bool log) {
    const double first = ascending.front();
    if (ascending.size() == 1) return {log ? first / 2 : first - 0.5, log ? first * 2 : first + 0.5};
    const auto between = [log](double from, double to, double share) {
        return log ? from * std::pow(to / from, share) : from + (to - from) * share;
    };
    std::vector<double> edges{between(first, ascending[1], -0.5)};
    for (std::size_t index = 1; index < ascending.size(); ++index)
        edges.push_back(between(ascending[index - 1], ascending[index], 0.5));
    edges.push_back(between(ascending[ascending.size() - 2], ascending.back(), 1.5));
    return edges;
}

void add_panel(Figure& figure, const Results& results, const PanelOptions& options) {
    if (!options.observables.empty())
        throw ParameterError({"observable"}, "is for the results of `observe`, and these are stopping times");
    Panel panel(figure, select_points(results, options), options, results.confidence);
    panel.leave_out([](const PointResult* result) { return result->tally.finished == 0; }, "no trial has finished");
    const Selection& points = panel.points;
    std::vector<const Parameter*> swept = swept_parameters(points);
    const PlotKind kind = options.kind == PlotKind::automatic ? pick_kind(points, swept) : options.kind;
    if (options.x != nullptr) {
        const auto chosen = std::ranges::find(swept, options.x);
        if (chosen == swept.end())
            throw InputError(fmt::format("--x {}: the results do not sweep it", options.x->symbol));
        std::rotate(swept.begin(), chosen, chosen + 1);
    }
    if (kind == PlotKind::histogram || kind == PlotKind::survival) {
        if (kind == PlotKind::survival && options.kind == PlotKind::automatic)
            panel.note("means are left out, since most trials did not finish");
        panel.keep_few(most_lines);
    } else {
        panel.leave_out(lacks_typical_mean, "most trials did not finish");
    }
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
