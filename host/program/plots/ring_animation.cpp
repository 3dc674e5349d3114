#include "plots/ring_animation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "plots/figure.hpp"
#include "plots/ring_marks.hpp"
#include "terminal/messages.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

constexpr Spot picture_size{960, 540};
/// Of the column beside the rings.
constexpr double column_left = 570;
constexpr double column_right = 935;
constexpr const char* faint_style = "textcolor '#5F5F5F'";

void draw_legend(Sketch& sketch, const Film& film) {
    const FilmOptions& options = film.options;
    Marks marks;
    int entries = 0;
    const auto entry = [&](std::string_view words) {
        const auto [row, column] = std::div(entries++, 2);
        const Spot at{column_left + 14 + 180 * column, 128.0 + 24 * row};
        sketch.write({at.x + 22, at.y}, words, 11);
        return Stencil{at, 0, 20};
    };
    const auto box = [](double left, double right) {
        return Outline{{left, -0.35}, {right, -0.35}, {right, 0.35}, {left, 0.35}, {left, -0.35}};
    };
    marks.add_locust(entry("clockwise"), Cell::clockwise);
    marks.add_locust(entry("counterclockwise"), Cell::counterclockwise);
    for (const bool erratic : {false, true}) {
        const Spot at = entry(erratic ? "erratic switch" : "rational switch").centre;
        marks.add_switch({{at.x - 9, at.y}, 0, 22}, {at.x + 14, at.y}, erratic);
    }
    marks.conflicts.push_back(entry("conflict")(box(-0.7, 0.7)));
    if (film.can_reverse) marks.add_reversal({entry("reversal").centre, 0, 12});
    if (options.segments) {
        const Stencil place = entry("segments");
        marks.clockwise_segments.push_back(place(box(-0.7, 0)));
        marks.counterclockwise_segments.push_back(place(box(0, 0.7)));
    }
    if (options.deadlocks) marks.deadlocks.push_back(entry("deadlocks")(box(-0.7, 0.7)));
    marks.draw(sketch);
}

/// After a comma if one is near, else at a space, and else between two characters of UTF-8.
std::size_t line_end(std::string_view text, std::size_t width) {
    if (text.size() <= width) return text.size();
    for (const std::string_view gap : {", ", " "}) {
        const std::size_t found = text.substr(0, width + 1).rfind(gap);
        if (found != std::string_view::npos && found >= width / 2) return found + gap.size() - 1;
    }
    while (width > 1 && (text[width] & 0xC0) == 0x80) --width;
    return width;
}

/// Writes lines from `top` down, and ends in dots if `most_lines` are too few.
void write_wrapped(Sketch& sketch, double top, std::string_view text, int size, int most_lines,
                   std::string_view style = "") {
    const auto width = static_cast<std::size_t>((column_right - column_left) / (0.72 * size));
    for (int line = 0; line < most_lines && !text.empty(); ++line) {
        const std::size_t end = line_end(text, width);
        const bool is_cut = line + 1 == most_lines && end < text.size();
        sketch.write({column_left, top + 1.6 * size * line}, std::string(text.substr(0, end)) + (is_cut ? " ..." : ""),
                     size, style);
        text.remove_prefix(end + (text.substr(end).starts_with(' ') ? 1 : 0));
    }
}

/// The order against the step, beside the rings.
class ShareGraph {
  public:
    explicit ShareGraph(const Film& film) : first_(film.frames.front().steps), last_(film.frames.back().steps) {}

    void draw(Sketch& sketch, const Film& film) const {
        Outline order;
        Outline local_order;
        for (const FilmFrame& frame : film.frames) {
            order.push_back(at(frame.steps, frame.order));
            local_order.push_back(at(frame.steps, frame.local_order));
        }
        for (const double share : {0.0, 0.5, 1.0}) {
            sketch.stroke({{at(first_, share), {column_right, at(first_, share).y}}}, "#CCCCCC", 1);
            sketch.write({left - 6, at(first_, share).y}, fmt::format("{}", share), 9,
                         fmt::format("right {}", faint_style));
        }
        const double key = top - 12;
        const double ticks = foot + 14;
        sketch.stroke({local_order, {{left + 245, key}, {left + 263, key}}}, clockwise_colour, 1);
        sketch.stroke({order, {{left + 175, key}, {left + 193, key}}}, ink_colour, 2);
        sketch.write({left + 197, key}, "order", 9);
        sketch.write({left + 267, key}, "local order", 9);
        sketch.write({left, ticks}, "t = " + with_commas(first_), 9, faint_style);
        sketch.write({column_right, ticks}, with_commas(last_), 9, fmt::format("right {}", faint_style));
    }

    void point_at(Sketch& sketch, std::uint64_t steps) const {
        sketch.stroke({{at(steps, 0), at(steps, 1)}}, deadlock_colour, 2);
    }

  private:
    static constexpr double left = column_left + 26;
    static constexpr double top = 238;
    static constexpr double foot = 372;

    [[nodiscard]] Spot at(std::uint64_t steps, double share) const {
        const auto span = static_cast<double>(std::max<std::uint64_t>(last_ - first_, 1));
        return {std::lerp(left, column_right, static_cast<double>(steps - first_) / span), std::lerp(foot, top, share)};
    }

    std::uint64_t first_;
    std::uint64_t last_;
};

Sketch backdrop_of(const Film& film) {
    Sketch sketch;
    draw_tracks(sketch, film.frames.front().arena);
    // Variants can make it too long for two large lines.
    constexpr std::size_t longest_large_title = 64;
    const bool is_long = film.title.size() > longest_large_title;
    write_wrapped(sketch, is_long ? 14 : 28, film.title, is_long ? 9 : 13, is_long ? 4 : 2);
    write_wrapped(sketch, 76, film.subtitle, 10, 2, faint_style);
    draw_legend(sketch, film);
    ShareGraph(film).draw(sketch, film);
    write_wrapped(sketch, 414, film.cuts, 9, 3);
    write_wrapped(sketch, 466, film.options.command, 9, 5, faint_style);
    return sketch;
}

}  // namespace

std::string ring_animation(const Film& film) {
    // A GIF counts the time between its frames in hundredths of a second.
    const int asked = film.options.frames_a_second;
    const long delay = std::lround(100.0 / asked);
    if (delay * asked != 100) {
        tell_warning({Mention{"speed", std::to_string(asked)},
                      fmt::format(": this GIF plays {:.3g} frames a second, since it can only wait whole hundredths of "
                                  "a second; 1, 2, 4, 5, 10, 20, 25 and 50 are exact",
                                  100.0 / static_cast<double>(delay))});
    }
    std::string script = fmt::format(
        "set terminal gif animate optimize delay {} loop 0 size {},{} background '#ffffff' noenhanced\n"
        "set output; set encoding utf8; unset key; unset border; unset tics; set margins 0, 0, 0, 0\n"
        "set xrange [0:{}]; set yrange [{}:0]\n",
        delay, picture_size.x, picture_size.y, picture_size.x, picture_size.y);
    const Sketch backdrop = backdrop_of(film);
    for (const FilmFrame& frame : film.frames) {
        Sketch sketch = backdrop;
        marks_of(frame, film.options).draw(sketch);
        ShareGraph(film).point_at(sketch, frame.steps);
        sketch.write(ring_centre, "t = " + with_commas(frame.steps), frame.steps < 1'000'000 ? 16 : 9, "center");
        script += sketch.commands();
    }
    return run_gnuplot(script + "unset output\n", "");
}

}  // namespace ringmarch::detail
