#pragma once

/// A window on a trial, kept frame by frame for a replay. It holds what the engine did and all that is drawn from
/// that, so a player needs no rule of the model.

#include <optional>
#include <string>
#include <vector>

#include "replay/replay.hpp"

namespace ringmarch::detail {

struct FilmOptions {
    std::optional<std::uint64_t> every;  ///< By default as few steps between frames as fit.
    int frames_a_second = 5;
    bool segments = false;
    bool deadlocks = false;
    std::string command;
    Spelling spelling = &Mention::parameter;  ///< For the words that say how to move the window.
};

/// From `every`, `speed` and `marks`.
FilmOptions read_film_options(const Settings& settings);

/// What a medium holds.
struct FilmLimits {
    std::uint64_t frames;
    std::uint64_t cells;  ///< Over all frames.
};

/// Cells of one track, from `first` clockwise to `last`.
struct Arc {
    int track;
    int first;
    int last;
    Cell heading;  ///< Empty for a deadlock, which has both.
};

struct FilmFrame {
    std::uint64_t steps;
    Arena arena;
    // Of the step that led here.
    std::vector<Conflict> conflicts;
    std::vector<Switch> switches;
    std::vector<Position> reversals;

    std::vector<Arc> segments;
    std::vector<Arc> deadlocks;
    double order;
    double local_order;
};

struct Film {
    FilmOptions options;
    std::string title;     ///< The point.
    std::string subtitle;  ///< The trial, and how it ends.
    std::string cuts;      ///< How it was thinned or windowed; empty if it shows every step of the trial.
    std::vector<FilmFrame> frames;
    bool can_reverse = false;  ///< Only then does its key name reversals.
};

/// Throws `InputError` for an arena too large to draw on rings, and as `replay` does.
Film record_film(TraceRequest request, FilmOptions options, const FilmLimits& limits);

/// Some megabytes.
inline constexpr FilmLimits page_limits{10'000, 2'000'000};

/// What the page and the GIF are drawn from.
std::string film_json(const Film& film);

/// One HTML file that plays the film, and needs no other.
std::string ring_page(const Film& film);

}  // namespace ringmarch::detail
