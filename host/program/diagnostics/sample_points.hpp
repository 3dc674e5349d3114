#pragma once

#include "ringmarch/point.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// Seeded random points for comparing engines: sizes on both sides of every word boundary, every start, and
/// probabilities from every way of drawing them. Step limits keep a trial under `cell_steps` cells times steps.
std::vector<Point> sample_points(std::uint64_t seed, int count, int cell_steps);

/// The same at sizes that reach every variant of both kernels, in every 29 points.
std::vector<Point> kernel_sample_points(std::uint64_t seed, int count, int cell_steps);

/// Points with rare erratic locusts, from p = 1e-12 up to where they stop being rare, in every 7 points. Step limits
/// leave time for about `events` of them. Only a reference that skips laps gets through these.
std::vector<Point> rare_sample_points(std::uint64_t seed, int count, double events);

/// Like `sample_points`, with one or several of the variants. Every 13 points reach each kernel that is compiled for
/// them.
std::vector<Point> varied_sample_points(std::uint64_t seed, int count, int cell_steps);

/// Like `sample_points`, at one size, and so for one batch of a GPU.
std::vector<Point> sample_sweep(std::uint64_t seed, int n, int k, int count, int cell_steps);

}  // namespace ringmarch::detail
