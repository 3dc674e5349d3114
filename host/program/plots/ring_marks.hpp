#pragma once

/// A frame of a film as shapes on concentric rings. Track 0 is innermost, and x runs clockwise from the top.

#include "plots/sketch.hpp"
#include "replay/film.hpp"

namespace ringmarch::detail {

inline constexpr Spot ring_centre{270, 270};

inline constexpr const char* clockwise_colour = "#0072B2";
inline constexpr const char* deadlock_colour = "#D55E00";
inline constexpr const char* ink_colour = "#1C1C1C";

/// Puts a shape of about one unit in a cell, with its x along the clockwise heading and its y outward.
struct Stencil {
    Spot centre;
    double angle;
    double size;

    [[nodiscard]] Outline operator()(Outline shape) const;
};

/// All that moves, by kind. The legend uses the same shapes.
struct Marks {
    std::vector<Outline> clockwise_segments;
    std::vector<Outline> counterclockwise_segments;
    std::vector<Outline> conflicts;
    std::vector<Outline> deadlocks;
    std::vector<Outline> rational;
    std::vector<Outline> erratic;
    std::vector<Outline> reversals;
    std::vector<Outline> clockwise;
    std::vector<Outline> counterclockwise;

    void add_locust(const Stencil& cell, Cell heading);
    /// A line from the cell that was left, which has a cross if the switch was erratic and else a diamond.
    void add_switch(const Stencil& from, Spot to, bool is_erratic);
    /// A circle round the locust.
    void add_reversal(const Stencil& cell);
    void draw(Sketch& sketch) const;
};

Marks marks_of(const FilmFrame& frame, const FilmOptions& options);
void draw_tracks(Sketch& sketch, const Arena& arena);

}  // namespace ringmarch::detail
