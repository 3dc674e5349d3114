#include "plots/space_time.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::uint64_t most_pixels = 4'000'000;
constexpr int gap_shade = 3;

std::string track_tics(const Point& point, int pitch) {
    constexpr int most_tics = 15;
    std::vector<std::string> tics;
    for (int track = 0; track < point.k; track += 1 + (point.k - 1) / most_tics) {
        tics.push_back(fmt::format("'{}' {}", track, track * pitch + (point.n - 1) / 2.0));
    }
    return fmt::format("set xtics scale 0 ({})", fmt::join(tics, ", "));
}

}  // namespace

std::string draw_space_time(Figure& figure, const TraceRequest& request) {
    const Point& point = request.point;
    const int pitch = point.n + 1 + point.n / 20;
    const int columns = std::max(2, pitch * (point.k - 1) + point.n);
    const std::uint64_t most_rows = most_pixels / static_cast<std::uint64_t>(columns);
    std::string rows;
    std::uint64_t last = request.from;
    std::string ending = replay(request, [&](const Frame& frame) {
        if (frame.steps - request.from >= most_rows) {
            throw InputError(fmt::format(
                "a picture of this arena holds at most {} steps; pick a window with --from and --to", most_rows));
        }
        for (int column = 0; column < columns; ++column) {
            const int x = column % pitch;
            rows += static_cast<char>(
                '0' + (x < point.n ? static_cast<int>(frame.arena.at(x, column / pitch)) + 1 : gap_shade));
            rows += column + 1 < columns ? ' ' : '\n';
        }
        last = frame.steps;
    });
    if (last == request.from) rows += rows;  // An image needs two rows; the axis shows only the first.

    figure.set_size(7.5, 6);
    figure.add_line("set title " + as_text(fmt::format("{}\ntrial {} of seed {}; {}", describe(point), request.trial,
                                                       request.seed, ending)));
    figure.add_line(point.k > 1 ? "set xlabel 'Track (within each, x runs left to right)'" : "set xlabel 'Position x'");
    if (point.k > 1) figure.add_line(track_tics(point, pitch));
    figure.add_line("set ylabel 'Step'; set format y '%.0f'; set border 15; unset grid; unset colorbox");
    // gnuplot's own "below" runs into the axis label.
    figure.add_line("set bmargin 5.5; set key at graph 0.5, 0 top center horizontal height 6.5");
    if (last - request.from < 8) figure.add_line("set ytics 1");
    figure.add_line(fmt::format("set xrange [-0.5:{}]; set yrange [{}.5:{} - 0.5]",
                                pitch * (point.k - 1) + point.n - 0.5, last, request.from));
    figure.add_line("set palette defined (0 '#E69F00', 1 '#ffffff', 2 '#0072B2', 3 '#cccccc'); set cbrange [0:3]");
    const std::string data =
        figure.add_data("0 counterclockwise, 1 empty, 2 clockwise, 3 between tracks; a row a step", rows);
    figure.add_line(
        fmt::format("plot {} matrix using 1:($2 + {}):3 with image, \\\n"
                    "     keyentry with boxes fillcolor '#0072B2' fillstyle solid noborder title 'clockwise', \\\n"
                    "     keyentry with boxes fillcolor '#E69F00' fillstyle solid noborder title 'counterclockwise'",
                    data, request.from));
    return ending;
}

}  // namespace ringmarch::detail
