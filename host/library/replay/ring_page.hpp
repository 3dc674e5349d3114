#pragma once

#include <string>

#include "replay/film.hpp"

namespace ringmarch::detail {

/// Some megabytes.
inline constexpr FilmLimits page_limits{10'000, 2'000'000};

/// What the page and the GIF are drawn from.
std::string film_json(const Film& film);

/// One HTML file that plays the film, and needs no other.
std::string ring_page(const Film& film);

}  // namespace ringmarch::detail
