#pragma once

/// A window on a trial, kept frame by frame for a replay. It holds what the engine did and all that is drawn from
/// that, so a player needs no rule of the model.

#include <optional>
#include <string>
#include <vector>

#include "replay/replay.hpp"
#include "text/json.hpp"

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

/// The film as the page and the GIF take it; `page/film.js` has the types.
/// Throws `InputError` for an arena too large to draw on rings, and as `replay` does.
Json record_film(TraceRequest request, const FilmOptions& options, const FilmLimits& limits);

/// Some megabytes.
inline constexpr FilmLimits page_limits{10'000, 2'000'000};

/// One HTML file that plays the film, and needs no other.
std::string ring_page(const Json& film);

}  // namespace ringmarch::detail
