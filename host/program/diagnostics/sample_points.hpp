#pragma once

#include <random>

#include "ringmarch/arena.hpp"
#include "schema/kinds.hpp"

namespace ringmarch::detail {

/// Uses the generator's raw output, which unlike the standard distributions is the same in every library.
class Picker {
  public:
    explicit Picker(std::uint64_t seed) : random_(seed) {}

    int below(int bound) { return static_cast<int>(random_() % static_cast<std::uint64_t>(bound)); }
    double among(std::initializer_list<double> values) {
        return std::data(values)[below(static_cast<int>(values.size()))];
    }

  private:
    std::mt19937_64 random_;
};

/// Tracks of one heading each, at times, so that quiet steps and locks come early.
inline Layout random_layout(int n, int k, Picker& pick) {
    Arena arena(n, k);
    const bool stable = pick.below(2) == 0;
    for (int track = 0; track < k; ++track) {
        const int fullness = pick.below(11);
        const int bias = stable ? 10 * pick.below(2) : pick.below(11);
        for (int x = 0; x < n; ++x) {
            if (pick.below(10) < fullness)
                arena.set(x, track, pick.below(10) < bias ? Cell::clockwise : Cell::counterclockwise);
        }
    }
    return {arena.text()};
}

inline Start random_start(int n, int k, Picker& pick) {
    switch (pick.below(5)) {
        case 0: return random_layout(n, k, pick);
        case 1: return Locusts{pick.below(std::min(n * k, 12) + 1)};
        case 2: return k == 1 ? Start{TwoSegments{pick.below(n + 1)}} : Start{Locusts{pick.below(n * k + 1)}};
        default: return Density{pick.among({1e-9, 0.02, 0.1, 0.1, 0.3, 0.5, 0.8, 1})};
    }
}

inline Point random_point(int n, int k, int cell_steps, Picker& pick) {
    Point point{n, k, random_start(n, k, pick)};
    point.q = pick.among({0, 0.03, 0.5, 0.7, 1, 1, 1});
    point.p = pick.among({0, 0, 0, 1e-4, 0.001, 0.004, 0.02, 0.1, 0.4, 0.5, 0.9, 1});
    point.r = pick.among({0, 0, 0, 0, 0.01, 0.5, 0.6});
    point.until = pick.below(4) < (point.p > 0 ? 3 : 1) ? Goal::global : Goal::local;
    point.max_steps = static_cast<std::uint64_t>(std::clamp(cell_steps / (n * k), 3, 3000));
    return point;
}

/// Each variant is on with a chance of one in three, and `certain` names one that is on for sure.
inline Point with_variants(Point point, int certain, Picker& pick) {
    int variant = 0;
    const auto is_on = [&] { return variant++ == certain || pick.below(3) == 0; };
    if (is_on() && has_random_start(point)) point.start_clockwise = pick.among({0, 0.02, 0.3, 0.6, 0.9, 1});
    if (is_on()) point.clockwise_wins = pick.among({0, 0.003, 0.3, 0.48, 0.501, 0.75, 1});
    if (is_on()) point.backing = pick.among({0.002, 0.3, 0.5, 0.9, 1, 1});
    if (is_on()) point.reversal = pick.among({1e-4, 0.003, 0.02, 0.1, 0.5, 0.8});
    if (is_on()) {
        point.sight =
            point.n > 33 ? pick.among({2, 7, 31, 32, 33, 34, 40, 64, 70}) : pick.among({1, 2, 3, 4, 9, 30, 32});
        if (point.q == 0) point.q = 1;
    }
    if (is_on()) point.quorum = pick.among({0.51, 0.6, 2.0 / 3, 0.7, 0.9, 0.99});
    if (point.quorum < 1) point.until = Goal::global;
    if (is_on()) point.until = pick.below(2) == 0 ? Goal::clockwise : Goal::counterclockwise;
    return point;
}

inline constexpr int kinds_of_variant = 7;

/// Seeded random points for comparing engines: sizes on both sides of every word boundary, every start, and
/// probabilities from every way of drawing them. Step limits keep a trial under `cell_steps` cells times steps.
inline std::vector<Point> sample_points(std::uint64_t seed, int count, int cell_steps) {
    // Coprime lengths, so that every pair of sizes comes up in turn.
    constexpr std::array lengths{1, 2, 3, 4, 8, 30, 31, 32, 33, 63, 64, 65, 300};
    constexpr std::array track_counts{1, 2, 3, 5, 33, 70, 4};
    Picker pick(seed);
    std::vector<Point> points(count);
    for (std::size_t index = 0; index < points.size(); ++index) {
        points[index] =
            random_point(lengths[index % lengths.size()], track_counts[index % track_counts.size()], cell_steps, pick);
    }
    return points;
}

/// The same at sizes that reach every variant of both kernels, in every 29 points.
inline std::vector<Point> kernel_sample_points(std::uint64_t seed, int count, int cell_steps) {
    constexpr std::array<std::pair<int, int>, 29> sizes{
        {{1, 1},   {1, 4},   {2, 2},   {31, 1}, {31, 3}, {32, 5},   {30, 6},   {31, 7},   {32, 8},   {30, 9},
         {8, 14},  {32, 32}, {33, 1},  {33, 2}, {64, 5}, {33, 16},  {65, 3},   {1000, 1}, {1000, 2}, {1000, 4},
         {200, 9}, {5, 33},  {33, 20}, {1, 40}, {4, 4},  {1100, 1}, {1100, 3}, {2, 1030}, {3, 2400}}};
    Picker pick(seed);
    std::vector<Point> points(count);
    for (std::size_t index = 0; index < points.size(); ++index) {
        const auto [n, k] = sizes[index % sizes.size()];
        // A kernel takes as long over a word as over a whole short track, so count at least eight cells for each.
        points[index] = random_point(n, k, cell_steps * n / std::max(n, 8), pick);
    }
    return points;
}

/// Points with rare erratic locusts, from p = 1e-12 up to where they stop being rare, in every 7 points. Step limits
/// leave time for about `events` of them. Only a reference that skips laps gets through these.
inline std::vector<Point> rare_sample_points(std::uint64_t seed, int count, double events) {
    constexpr std::array<std::pair<int, int>, 9> sizes{
        {{8, 3}, {30, 5}, {33, 2}, {4, 4}, {32, 2}, {65, 2}, {6, 9}, {97, 3}, {3, 2}}};
    // At 1e-12 every estimate of a gap is unsure, and at 1e-9 some. The last often gives a step several erratic
    // locusts.
    constexpr std::array<double, 7> chances{1e-12, 1e-9, 1, 1e-10, 1e-6, 1, 1e-4};
    constexpr double most_a_step = 0.06;
    Picker pick(seed);
    std::vector<Point> points(count);
    for (std::size_t index = 0; index < points.size(); ++index) {
        const auto [n, k] = sizes[index % sizes.size()];
        // Half the cells can lock into stripes, and near that most erratic locusts have no free cell.
        const int locusts = std::max(2, static_cast<int>(n * k * pick.among({0.12, 0.3, 0.5, 0.5, 0.52, 0.8})));
        const double p = std::min(chances[index % chances.size()], most_a_step / locusts);
        const auto max_steps = static_cast<std::uint64_t>(events / (p * locusts));
        points[index] = {n, k, Locusts{locusts}, pick.among({0, 0.5, 1, 1}), p, 0, Goal::global, max_steps};
    }
    return points;
}

/// Like `sample_points`, with one or several of the variants. Every 13 points reach each kernel that is compiled for
/// them.
inline std::vector<Point> varied_sample_points(std::uint64_t seed, int count, int cell_steps) {
    constexpr std::array<std::pair<int, int>, 13> sizes{{{1, 3},
                                                         {2, 2},
                                                         {31, 3},
                                                         {32, 4},
                                                         {33, 2},
                                                         {100, 3},
                                                         {9, 1},
                                                         {100, 1},
                                                         {12, 5},
                                                         {300, 2},
                                                         {33, 18},
                                                         {65, 4},
                                                         {3, 700}}};
    Picker pick(seed);
    std::vector<Point> points(count);
    for (std::size_t index = 0; index < points.size(); ++index) {
        const auto [n, k] = sizes[index % sizes.size()];
        points[index] = with_variants(random_point(n, k, cell_steps * n / std::max(n, 8), pick),
                                      static_cast<int>(index % kinds_of_variant), pick);
    }
    return points;
}

/// Like `sample_points`, at one size, and so for one batch of a GPU.
inline std::vector<Point> sample_sweep(std::uint64_t seed, int n, int k, int count, int cell_steps) {
    Picker pick(seed);
    std::vector<Point> points(count);
    for (Point& point : points) {
        point = random_point(n, k, cell_steps, pick);
        point.max_steps += static_cast<std::uint64_t>(pick.below(4));
    }
    return points;
}

}  // namespace ringmarch::detail
