#pragma once

/// What a plot shows: its series, scales and labels, and what it leaves out. gnuplot and Matplotlib both draw from
/// this, and decide only how it looks.

#include <cmath>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "ringmarch/observables.hpp"
#include "ringmarch/results.hpp"
#include "schema/parameters.hpp"

namespace ringmarch::detail {

enum class ChartKind : std::uint8_t { automatic, mean, histogram, survival, heatmap, curves, occupancy, fit };
enum class Scale : std::uint8_t { automatic, linear, log };

struct Axis {
    std::string name{};   ///< Short, such as "p".
    std::string label{};  ///< In full, such as "Erratic probability p".
    bool is_log = false;
    bool is_whole = false;
    std::vector<double> values{};  ///< Ascending: all of a parameter or of t, a mean's extremes, or a fit's limits.
    std::vector<double> edges{};   ///< Of a map's cells, one more than the values.
    std::optional<double> foot{};  ///< Where bands that reach 0 end, since a log axis has no 0.
    /// Where a 0 stands on a log scale of cells or colours. It is then the first of the `values`.
    std::optional<double> zero_place{};
};

struct Mark {
    double x = 0;
    double y = NAN;
    double low = NAN;
    double high = NAN;
    std::uint64_t unfinished = 0;
    double bound = NAN;  ///< The paper's.
    double shade = NAN;  ///< Of a map's cell, on the scale of colours.
    double tip = NAN;    ///< Where a mean has only a lower limit, and so no `y`, an arrow goes from `low` to here.
};

struct Series {
    std::string name{};   ///< What sets it apart from the others; empty if it is alone.
    std::string label{};  ///< The same, with more for a picture that travels alone.
    std::vector<Mark> marks{};
    std::vector<Mark> band{};     ///< Of a survival curve, whose band has corners of its own.
    std::vector<double> edges{};  ///< Of a histogram's bars.
    std::size_t style = 0;        ///< Which dashes and dots it has, and without a shade which colour.
    double shade = NAN;           ///< On the scale of colours.
    std::vector<Mark> dots{};     ///< The points beside a fitted line.
    std::vector<Mark> places{};   ///< Where that line turns or crosses. Their `low` and `high` are along x.
};

/// Something that the picture does not show.
struct Note {
    std::string caption;     ///< For under the axis.
    std::string warning{};   ///< If a user should be told too.
    std::string omission{};  ///< If it leaves points out: "2 points with no finished trial".
};

struct Chart {
    ChartKind kind = ChartKind::automatic;
    std::string title{};
    Axis x{};
    Axis y{};
    Axis colour{};                           ///< Without a label if colours only tell the series apart.
    std::vector<Series> series{};            ///< A map has one, with a mark for each cell.
    bool names_series = true;                ///< Whether the key does.
    std::vector<std::string> style_names{};  ///< For the key, where shaded lines differ in more than their colour.
    std::string band_label{};
    bool shows_bound = false;
    std::vector<Note> notes{};
    std::optional<double> level{};  ///< Where a fit's panel has a line to compare with.
    std::string places_label{};
};

struct ChartOptions {
    ChartKind kind = ChartKind::automatic;
    const Parameter* x = nullptr;  ///< By default the one with the most values, or for observations t.
    Scale x_scale = Scale::automatic;
    Scale y_scale = Scale::automatic;
    std::vector<Observable> observables{};  ///< For the results of `observe`; by default the order.
    std::vector<std::uint64_t> at{};  ///< Which of their steps, ascending; by default all, or against `x` the last.
    /// For a caller who can go on working on the picture: no curve is dropped to make room, t = 0 stays on a log axis,
    /// and a chart may come out empty.
    bool keeps_all = false;
    bool over_finished = false;  ///< A histogram's shares are of the finished trials, and not of all.
};

/// One for stopping times. For observations, one for each observable, and for `occupancy` one for each point.
/// Throws `InputError` if there is nothing to draw.
std::vector<Chart> charts_of(const Results& results, const ChartOptions& options);

/// The edges of cells that reach halfway to their neighbours, on the axis's own scale.
std::vector<double> cell_edges(const Axis& axis);

/// Past this, lines are coloured by what they differ in. Up to it, each has a style that shows in grey.
inline constexpr std::size_t most_named_lines = 6;
/// The most laws of T in one chart.
inline constexpr std::size_t most_laws = 64;

}  // namespace ringmarch::detail
