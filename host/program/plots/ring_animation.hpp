#pragma once

#include <string>

#include "replay/film.hpp"

namespace ringmarch::detail {

/// A minute at the usual speed.
inline constexpr FilmLimits animation_limits{300, 500'000};

/// The bytes of a GIF that plays the film in a slide's format. gnuplot draws it.
std::string ring_animation(const Film& film);

}  // namespace ringmarch::detail
