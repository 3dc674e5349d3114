#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plots/time_axis.hpp"
#include "plots/time_panels.hpp"
#include "ringmarch/error.hpp"

namespace ringmarch::detail {
namespace {

/// Past this, curves need a scale of colours in place of a key.
constexpr std::size_t most_named_curves = 12;

constexpr std::array<std::string_view, curve_count(0)> observables_in_words{"Order",
                                                                            "Local order",
                                                                            "Share of trials in consensus",
                                                                            "Segments",
                                                                            "Tracks with both headings",
                                                                            "Share of locusts that advance",
                                                                            "Conflicts so far",
                                                                            "Rational switches so far",
                                                                            "Erratic switches so far"};

std::string_view in_words(Observable observable) { return observables_in_words.at(curve_index(observable)); }

using Curves = std::vector<std::vector<Reading>>;

/// Takes the means of 0 out, and ends the bands that reach 0 at the foot of the axis.
void fit_to_log_axis(Panel& panel, Curves& curves) {
    std::size_t zeros = 0;
    double least = INFINITY;
    for (std::vector<Reading>& curve : curves) {
        for (Reading& reading : curve) {
            if (reading.mean == 0.0) {
                reading = {reading.t};
                ++zeros;
            } else {
                least = std::min(least, (reading.ci_low > 0.0 ? reading.ci_low : reading.mean).value_or(least));
            }
        }
    }
    if (std::isinf(least)) throw InputError(fmt::format("nothing to plot: every mean is 0, which is {}", off_log_axis));
    if (zeros > 0) panel.note(fmt::format("{}: {} mean{} of 0", off_log_axis, zeros, zeros == 1 ? "" : "s"));
    std::optional<double> foot;
    for (std::vector<Reading>& curve : curves) {
        for (Reading& reading : curve) {
            if (reading.ci_low != 0.0) continue;
            if (!foot) foot = panel.set_log_foot(least);
            reading.ci_low = foot;
        }
    }
    if (foot) panel.note("band clipped where it reaches 0");
}

double highest_of(const Curves& curves) {
    double highest = 0;
    for (const std::vector<Reading>& curve : curves) {
        for (const Reading& reading : curve)
            highest = std::max(highest, reading.ci_high.value_or(reading.mean.value_or(0)));
    }
    return highest;
}

/// The corner that the fewest readings come near.
std::string_view free_corner(const Curves& curves, double top) {
    constexpr std::array<std::string_view, 4> corners{"bottom right", "top right", "top left", "bottom left"};
    std::array<int, corners.size()> crowding{};
    for (const std::vector<Reading>& curve : curves) {
        for (std::size_t index = 0; index < curve.size(); ++index) {
            const double along = (static_cast<double>(index) + 0.5) / static_cast<double>(curve.size());
            const double up = curve[index].mean.value_or(0) / top;
            if (std::abs(along - 0.5) > 0.05 && std::abs(up - 0.5) > 0.2)
                ++crowding.at(along > 0.5 ? (up > 0.5 ? 1 : 0) : (up > 0.5 ? 2 : 3));
        }
    }
    return corners.at(std::ranges::min_element(crowding) - crowding.begin());
}

/// `more` ends each row.
std::string rows_of(const std::vector<Reading>& curve, std::string_view more = "") {
    std::string rows;
    for (const Reading& reading : curve) {
        const double mean = reading.mean.value_or(NAN);
        rows += fmt::format("{} {} {} {}{}\n", reading.t, mean, reading.ci_low.value_or(mean),
                            reading.ci_high.value_or(mean), more);
    }
    return rows;
}

/// The one swept parameter, with a scale of colours for it, if it has too many values to name.
const Parameter* shade_by_parameter(Panel& panel) {
    const std::vector<const Parameter*> swept = swept_parameters(panel.points);
    if (panel.points.size() <= most_named_curves || swept.size() != 1) return nullptr;
    const std::vector<double> values = values_of(*swept.front(), panel.points);
    if (values.size() != panel.points.size()) return nullptr;
    panel.set_scale("cb", Scale::automatic, wants_log_scale(values));
    panel.figure.add_line(fmt::format("set cbrange [{}:{}]; set cblabel {}", values.front(), values.back(),
                                      as_text(swept.front()->in_words)));
    return swept.front();
}

constexpr std::string_view dotted_line = "linespoints pointtype 7 pointsize 0.5";

std::vector<std::string> named_curves(Panel& panel, const Curves& curves, const Labels& labels) {
    const std::size_t steps = curves.front().size();
    std::vector<std::string> clauses;
    for (std::size_t index = 0; index < curves.size(); ++index) {
        const std::string data = panel.figure.add_data("t mean ci_low ci_high", rows_of(curves[index]));
        const std::size_t colour = index % most_lines + 1;
        const std::string label = labels.of(panel.points[index]->point);
        clauses.push_back(
            steps == 1
                ? fmt::format("{} using 1:2:3:4 with yerrorbars pointtype 0 linetype {}", data, colour)
                : fmt::format("{} using 1:3:4 with filledcurves linetype {} fillstyle transparent solid 0.25 noborder",
                              data, colour));
        clauses.push_back(fmt::format("{} using 1:2 with {} {} title {}", data, steps > 12 ? "lines" : dotted_line,
                                      line_style(index), as_text(label.empty() ? "mean" : label)));
    }
    return clauses;
}

/// All from one block of data. gnuplot can colour its lines one by one, but not its bands.
std::vector<std::string> shaded_curves(Panel& panel, const Curves& curves, const Parameter& shading) {
    const std::size_t steps = curves.front().size();
    std::string rows;
    for (std::size_t index = 0; index < curves.size(); ++index) {
        const double shade = shading.value(panel.points[index]->point).value_or(0);
        rows += (rows.empty() ? "" : "\n") + rows_of(curves[index], fmt::format(" {}", shade));
    }
    const std::string data = panel.figure.add_data(fmt::format("t mean ci_low ci_high {}", shading.symbol), rows);
    return {data + (steps == 1 ? " using 1:2:3:4:5 with yerrorbars pointtype 0 linecolor palette"
                               : " using 1:3:4 with filledcurves linetype 8 fillstyle solid 0.4 noborder"),
            fmt::format("{} using 1:2:5 with {} linecolor palette", data, steps > 1 ? "lines" : dotted_line)};
}

}  // namespace

void draw_curves(Panel& panel, Observable observable) {
    const Parameter* shading = shade_by_parameter(panel);
    if (shading == nullptr) panel.keep_few(most_named_curves);
    const Labels labels(panel.points, {});
    panel.set_texts(labels, "Step t", in_words(observable));
    const TimeAxis time(panel);
    Curves curves;
    for (const PointResult* result : panel.points) curves.push_back(time.curve(*result, observable));
    const double highest = highest_of(curves);
    // Just above 1, so that a share that has reached it does not hide in the frame.
    const double top = highest == 0 || (highest > 0.8 && highest <= 1) ? 1.02 : 1.05 * highest;
    if (panel.set_scale("y", panel.options.y_scale, false)) {
        fit_to_log_axis(panel, curves);
    } else {
        panel.figure.add_line(fmt::format("set yrange [0:{}]", top));
    }
    const std::vector<double> ends = time.steps().size() == 1 ? time.edges() : time.steps();
    panel.figure.add_line(fmt::format("set xrange [{}:{}]", ends.front(), ends.back()));
    const bool long_key = shading == nullptr && curves.size() > 5;
    panel.figure.add_line(fmt::format("set key {}", long_key ? "outside right top" : free_corner(curves, top)));

    std::vector<std::string> clauses =
        shading != nullptr ? shaded_curves(panel, curves, *shading) : named_curves(panel, curves, labels);
    clauses.push_back(panel.band_key());
    panel.plot(clauses);
}

}  // namespace ringmarch::detail
