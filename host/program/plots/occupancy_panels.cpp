#include <fmt/format.h>

#include <algorithm>

#include "plots/time_axis.hpp"
#include "plots/time_panels.hpp"

namespace ringmarch::detail {
namespace {

/// `colours` is the range of their scale.
void draw_tracks_of_point(Panel& panel, std::pair<double, double> colours) {
    const PointResult& result = *panel.points.front();
    panel.set_texts(Labels(panel.points, {}), "Step t", "Track");
    const TimeAxis time(panel);
    const std::vector<double> edges = time.edges();
    std::string cells;
    for (int track = 0; track < result.point.k; ++track) {
        for (std::size_t index = 0; const Reading& reading : time.curve(result, Observable::occupancy, track)) {
            cells += fmt::format("{} {} {} {} {}\n", reading.t, track, edges[index], edges[index + 1],
                                 reading.mean.value_or(0));
            ++index;
        }
    }
    panel.figure.add_line(fmt::format("set xrange [{}:{}]; set yrange [-0.5:{} - 0.5]; set cbrange [{}:{}]",
                                      edges.front(), edges.back(), result.point.k, colours.first, colours.second));
    panel.figure.add_line(
        fmt::format("set ytics {}; set format cb '%g'; set cblabel 'Occupancy'", 1 + (result.point.k - 1) / 12));
    panel.plot({panel.figure.add_data("t track left right occupancy", cells) +
                " using 1:2:3:4:($2 - 0.5):($2 + 0.5):5 with boxxyerror linecolor palette fillstyle solid 1 border"});
}

std::pair<double, double> range_of_occupancy(const Selection& points) {
    double lowest = 1;
    double highest = 0;
    for (const PointResult* result : points) {
        for (int track = 0; track < result->point.k; ++track) {
            for (const Reading& reading : curve_of(result->point, result->tally, Observable::occupancy, track)) {
                lowest = std::min(lowest, reading.mean.value_or(lowest));
                highest = std::max(highest, reading.mean.value_or(highest));
            }
        }
    }
    return lowest < highest ? std::pair(lowest, highest) : std::pair(0.0, 1.0);
}

}  // namespace

void draw_occupancies(Panel& panel) {
    panel.keep_few(most_lines);
    const std::pair<double, double> colours = range_of_occupancy(panel.points);
    for (const PointResult* result : panel.points) {
        Panel own = panel;
        own.points = {result};
        draw_tracks_of_point(own, colours);
    }
}

}  // namespace ringmarch::detail
