#include "plots/ring_marks.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ringmarch::detail {
namespace {

constexpr double outer_radius = 255;

class Rings {
  public:
    explicit Rings(const Arena& arena)
        : length_(arena.length()), tracks_(arena.tracks()), pitch_(outer_radius * std::min(0.7 / tracks_, 0.16)) {}

    [[nodiscard]] Stencil at(double track, double x) const {
        const double radius = outer_radius - (tracks_ - 0.5 - track) * pitch_;
        const double angle = 2 * std::numbers::pi * x / length_;
        return {{ring_centre.x + radius * std::sin(angle), ring_centre.y - radius * std::cos(angle)},
                angle,
                std::max(0.85 * std::min(pitch_, 2 * std::numbers::pi * radius / length_), 1.5)};
    }

    /// Along a track, from one x clockwise to another.
    [[nodiscard]] Outline band(int track, double from, double to, double thickness) const {
        const int pieces = 1 + static_cast<int>(90 * (to - from) / length_);
        Outline outline;
        for (int piece = 0; piece <= pieces; ++piece)
            outline.push_back(at(track + thickness / 2, std::lerp(from, to, 1.0 * piece / pieces)).centre);
        for (int piece = pieces; piece >= 0; --piece)
            outline.push_back(at(track - thickness / 2, std::lerp(from, to, 1.0 * piece / pieces)).centre);
        outline.push_back(outline.front());
        return outline;
    }

    [[nodiscard]] Outline band(const Arc& arc, double thickness) const {
        return band(arc.track, arc.first - 0.45, arc.last + (arc.last < arc.first ? length_ : 0) + 0.45, thickness);
    }

  private:
    int length_;
    int tracks_;
    double pitch_;
};

}  // namespace

Outline Stencil::operator()(Outline shape) const {
    for (Spot& spot : shape) {
        spot = {centre.x + size * (spot.x * std::cos(angle) + spot.y * std::sin(angle)),
                centre.y + size * (spot.x * std::sin(angle) - spot.y * std::cos(angle))};
    }
    return shape;
}

void Marks::add_locust(const Stencil& cell, Cell heading) {
    if (heading == Cell::clockwise) clockwise.push_back(cell({{0.5, 0}, {-0.4, 0.4}, {-0.4, -0.4}}));
    if (heading == Cell::counterclockwise)
        counterclockwise.push_back(
            cell({{-0.45, 0}, {-0.05, 0.4}, {0.45, 0.4}, {0.05, 0}, {0.45, -0.4}, {-0.05, -0.4}}));
}

void Marks::add_switch(const Stencil& from, Spot to, bool is_erratic) {
    std::vector<Outline>& lines = is_erratic ? erratic : rational;
    lines.push_back({from.centre, to});
    lines.push_back(is_erratic ? from({{-0.2, -0.2}, {0.2, 0.2}, {0, 0}, {-0.2, 0.2}, {0.2, -0.2}})
                               : from({{0.15, 0}, {0, 0.15}, {-0.15, 0}, {0, -0.15}, {0.15, 0}}));
}

void Marks::add_reversal(const Stencil& cell) {
    constexpr int corners = 16;
    Outline circle;
    for (int corner = 0; corner <= corners; ++corner) {
        const double angle = 2 * std::numbers::pi * corner / corners;
        circle.push_back({0.66 * std::cos(angle), 0.66 * std::sin(angle)});
    }
    reversals.push_back(cell(std::move(circle)));
}

void Marks::draw(Sketch& sketch) const {
    sketch.fill(clockwise_segments, "#B3D2E4");
    sketch.fill(counterclockwise_segments, "#F3DDB0");
    sketch.fill(conflicts, "#DFABC8");
    sketch.stroke(deadlocks, deadlock_colour, 2);
    sketch.stroke(rational, "#009E73", 3);
    sketch.stroke(erratic, ink_colour, 2);
    sketch.stroke(reversals, ink_colour, 2);
    sketch.fill(clockwise, clockwise_colour);
    sketch.fill(counterclockwise, "#E69F00");
}

Marks marks_of(const FilmFrame& frame, const FilmOptions& options) {
    const Rings rings(frame.arena);
    Marks marks;
    for (const Arc& arc : options.segments ? frame.segments : std::vector<Arc>{}) {
        (arc.heading == Cell::clockwise ? marks.clockwise_segments : marks.counterclockwise_segments)
            .push_back(rings.band(arc, 0.92));
    }
    for (const Arc& arc : options.deadlocks ? frame.deadlocks : std::vector<Arc>{})
        marks.deadlocks.push_back(rings.band(arc, 0.84));
    for (const auto& [at, winner] : frame.conflicts)
        marks.conflicts.push_back(rings.band(at.track, at.x - 0.45, at.x + 1.45, 0.8));
    for (const auto& [from, to_track, erratic] : frame.switches)
        marks.add_switch(rings.at(from.track, from.x), rings.at(to_track, from.x).centre, erratic);
    for (const Position& at : frame.reversals) marks.add_reversal(rings.at(at.track, at.x));
    for (int track = 0; track < frame.arena.tracks(); ++track) {
        for (int x = 0; x < frame.arena.length(); ++x) marks.add_locust(rings.at(track, x), frame.arena.at(x, track));
    }
    return marks;
}

void draw_tracks(Sketch& sketch, const Arena& arena) {
    std::vector<Outline> tracks;
    tracks.reserve(arena.tracks());
    for (int track = 0; track < arena.tracks(); ++track)
        tracks.push_back(Rings(arena).band(track, 0, arena.length(), 0.92));
    sketch.fill(tracks, "#EDEDED");
}

}  // namespace ringmarch::detail
