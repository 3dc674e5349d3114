#pragma once

#include <functional>

#include "figures/chart.hpp"
#include "figures/labels.hpp"
#include "ringmarch/curves.hpp"

namespace ringmarch::detail {

inline constexpr std::string_view off_log_axis = "off the log axis";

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

/// Positive values that span a factor of 20 and lie nearer to even ratios than to even steps.
bool wants_log_scale(const std::vector<double>& ascending);

// Each of these makes a chart of one kind. Those of stopping times come after `leave_out_unfinished`.
void leave_out_unfinished(Draft& draft);
void describe_means(Draft& draft, const Parameter& x);
void describe_heatmap(Draft& draft, const Parameter& x, const Parameter& y);
void describe_histograms(Draft& draft);
void describe_survival(Draft& draft);

using CurveSource = std::function<std::vector<Reading>(const PointResult&)>;
void leave_out_unstarted(Draft& draft);
void describe_curves(Draft& draft, Observable observable, const CurveSource& curve_at);
/// Tracks against time: a chart for each point, with one scale of colours.
std::vector<Chart> describe_occupancies(Draft draft);

}  // namespace ringmarch::detail
