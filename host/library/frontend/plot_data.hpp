#pragma once

/// What the Python module `_drawing` draws from, for both fronts. Points and fits have the fields of their documented
/// JSON, and beside them the figures that need the library's statistics. Each is one line of text.
/// As much of some results as fits and plots need, as text for a pickle.

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ringmarch/fit.hpp"
#include "ringmarch/observables.hpp"
#include "ringmarch/results.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// The most points whose laws of T go into one plot, and the most that get a map of their occupancies.
inline constexpr std::size_t most_laws = 64;
inline constexpr std::size_t most_occupancy_maps = 8;

/// `load`, with only as much of each summary as a plot or a fit needs.
Results load_means(const std::filesystem::path& store, std::optional<Estimator> estimator, const Filter& where);

std::string parameters_to_draw();
std::string means_to_draw(const Results& results);
/// Of the point with that number, or else of all. Past `most_laws`, a few stand for the rest.
std::string laws_to_draw(const Results& results, std::optional<std::size_t> number = {});
std::string curves_to_draw(const Results& results, std::span<const Observable> observables);
std::string occupancies_to_draw(const Results& results);
std::size_t count_occupancy_maps(const Results& results);
/// A store may be older than an observable.
bool has_any_curve(const Results& results, Observable observable);
/// With values close enough together for smooth lines.
std::string fit_to_draw(const Fit& fitted);

std::string fit_input_of(const Results& results);
Results results_from_fit_input(std::string_view text);

}  // namespace ringmarch::detail
