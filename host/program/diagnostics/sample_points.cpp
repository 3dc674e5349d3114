#include "diagnostics/sample_points.hpp"

#include <algorithm>
#include <array>
#include <random>

#include "ringmarch/arena.hpp"

namespace ringmarch::detail {
namespace {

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
Layout random_layout(int n, int k, Picker& pick) {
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

Start random_start(int n, int k, Picker& pick) {
    switch (pick.below(5)) {
        case 0: return random_layout(n, k, pick);
        case 1: return Locusts{pick.below(std::min(n * k, 12) + 1)};
        case 2: return k == 1 ? Start{TwoSegments{pick.below(n + 1)}} : Start{Locusts{pick.below(n * k + 1)}};
        default: return Density{pick.among({1e-9, 0.02, 0.1, 0.1, 0.3, 0.5, 0.8, 1})};
    }
}

}  // namespace

std::vector<Point> sample_points(std::uint64_t seed, int count, int cell_steps) {
    // Coprime lengths, so that every pair of sizes comes up in turn.
    constexpr std::array lengths{1, 2, 3, 4, 8, 30, 31, 32, 33, 63, 64, 65, 300};
    constexpr std::array track_counts{1, 2, 3, 5, 33, 70, 4};
    Picker pick(seed);
    std::vector<Point> points(count);
    for (std::size_t index = 0; index < points.size(); ++index) {
        Point& point = points[index];
        point.n = lengths[index % lengths.size()];
        point.k = track_counts[index % track_counts.size()];
        point.start = random_start(point.n, point.k, pick);
        point.q = pick.among({0, 0.03, 0.5, 0.7, 1, 1, 1});
        point.p = pick.among({0, 0, 0, 1e-4, 0.001, 0.004, 0.02, 0.1, 0.4, 0.5, 0.9, 1});
        point.r = pick.among({0, 0, 0, 0, 0.01, 0.5, 0.6});
        point.until = pick.below(4) < (point.p > 0 ? 3 : 1) ? Goal::global : Goal::local;
        point.max_steps = static_cast<std::uint64_t>(std::clamp(cell_steps / (point.n * point.k), 3, 3000));
    }
    return points;
}

}  // namespace ringmarch::detail
