#pragma once

#include <algorithm>
#include <functional>

#include "figures/chart.hpp"
#include "ringmarch/curves.hpp"
#include "schema/labels.hpp"

namespace ringmarch::detail {

inline constexpr std::string_view off_log_axis = "off the log axis";

/// So many of them, evenly spread from the first to the last; or all, if they are no more.
template <class Item>
std::vector<const Item*> spread_over(const std::vector<Item>& items, std::size_t most) {
    const std::size_t count = items.size();
    std::vector<const Item*> picked(std::min(count, most));
    for (std::size_t index = 0; index < picked.size(); ++index)
        picked[index] = &items[count > most ? index * (count - 1) / (most - 1) : index];
    return picked;
}

/// A chart in the making, with the points that it is still to show.
struct Draft {
    Selection points;
    const ChartOptions& options;
    double confidence;
    Chart chart{};

    /// A caption, which with the `advice` is a warning too.
    void note(const std::string& words, std::string_view advice = "");
    /// Takes the `unfit` points out, and names them in a note: they are those `with` something.
    /// Throws `InputError` if none is left, unless the options keep all.
    void leave_out(const std::function<bool(const PointResult*)>& unfit, std::string_view reason,
                   std::string_view with);
    void leave_out_without(const Parameter& axis);
    /// The x axis of a chart of lines, after leaving out the points that have no place on it.
    Axis place_along(const Parameter& x);
    /// If the points are more than `most`, keeps a few, evenly spaced through the sweep and with both its ends.
    void keep_few(std::size_t most);
    /// Gives a log y axis a foot if bands reach 0, and returns how many marks that concerns.
    std::size_t clip_bands();
    /// "95% interval".
    [[nodiscard]] std::string interval_name() const;
};

inline bool is_log(Scale scale, bool by_default) {
    return scale == Scale::automatic ? by_default : scale == Scale::log;
}

/// How far apart the ends of an axis must be before lines get a log scale.
inline constexpr double line_ratio = 20;

/// Positive values that span that ratio, and lie nearer to even ratios than to even steps.
bool wants_log_scale(const std::vector<double>& ascending, double least_ratio = line_ratio);

/// Where a point stands along a parameter. For a density, that is the true one.
double place_of(const Parameter& parameter, const Point& point);

/// With its words only, and with its values too.
Axis axis_for(const Parameter& parameter);
Axis axis_over(const Parameter& parameter, const Selection& points);
/// For a picture in which one value of `--density` stands for several true ones.
Axis nominal_density_axis();

/// Picks the scale on which the values of a map or of a colour bar lie most evenly. A 0 may get a place on a log scale.
void scale_for_cells(Axis& axis, Scale scale);
inline double place_on(const Axis& axis, double value) { return value == 0 ? axis.zero_place.value_or(0) : value; }

// Each of these makes a chart of one kind. Those of stopping times come after `leave_out_unfinished`.
void leave_out_unfinished(Draft& draft, bool keeps_lower_limits);
void describe_means(Draft& draft, const Parameter& x);
void describe_heatmap(Draft& draft, const Parameter& x, const Parameter& y);
void describe_histograms(Draft& draft);
void describe_survival(Draft& draft);

/// One curve, or for `occupancy` one for each track.
using CurveSource = std::function<std::vector<Curve>(const PointResult&)>;
void leave_out_unstarted(Draft& draft);
/// Against the parameter `x` of the options, or else against t.
void describe_curves(Draft& draft, Observable observable, const CurveSource& curves_at);
/// Tracks against time: a chart for each point, with one scale of colours.
std::vector<Chart> describe_occupancies(Draft draft);

}  // namespace ringmarch::detail
