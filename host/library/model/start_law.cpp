#include <numbers>

#include "model/prepared_point.hpp"
#include "schema/kinds.hpp"

namespace ringmarch::detail {
namespace {

/// Calls `visit(x, weight)` for each place of the second locust: one of x cells before it is occupied.
template <class Visit>
void each_second_place(int length, double density, const Visit& visit) {
    constexpr double negligible = 1e-40;
    double others_empty = 1;
    for (int x = 1; x < length && others_empty > negligible; ++x) {
        visit(x, x * others_empty);
        others_empty *= 1 - density;
    }
}

double total_weight(int length, double density) {
    double total = 0;
    each_second_place(length, density, [&](int /*x*/, double weight) { total += weight; });
    return total;
}

}  // namespace

std::vector<Word> second_locust_table(int length, double density) {
    const double total = total_weight(length, density);
    std::vector<Word> table;
    double sum = 0;
    each_second_place(length, density, [&](int /*x*/, double weight) {
        sum += weight;
        if (const double level = std::round(sum / total * 0x1p32); level < 0x1p32) {
            table.push_back(static_cast<Word>(level));
        }
    });
    return table;
}

std::optional<Arena> fixed_start(const Point& point) {
    using Fixed = std::optional<Arena>;
    return match_start(
        point.start, [](const Density&) { return Fixed(); }, [](const Locusts&) { return Fixed(); },
        [&](const TwoSegments& segments) -> Fixed {
            const int count = segments.count;
            return Arena::parse(
                std::string(count - count / 2, '>').append(point.n - count, '.').append(count / 2, '<'));
        },
        [](const Layout& layout) -> Fixed { return Arena::parse(layout.text); });
}

bool can_start_opposed(const Point& point) {
    if (has_random_start(point) && fixed_locusts(point).value_or(point.n * point.k) < 2) return false;
    return start_share(point, Cell::clockwise) > 0 && start_share(point, Cell::counterclockwise) > 0;
}

double start_share(const Point& point, Cell heading) {
    using Weights = std::pair<double, double>;
    const Weights chances{point.start_clockwise, 1 - point.start_clockwise};
    const auto [clockwise, others] = match_start(
        point.start, [&](const Density&) { return chances; }, [&](const Locusts&) { return chances; },
        [](const TwoSegments& segments) { return Weights(segments.count - segments.count / 2, segments.count / 2); },
        [](const Layout& layout) {
            return Weights(std::ranges::count(layout.text, '>'), std::ranges::count(layout.text, '<'));
        });
    return (heading == Cell::clockwise ? clockwise : others) / std::max(clockwise + others, 1.0);
}

Moments locust_moments(const Point& point) {
    if (const std::optional<int> count = fixed_locusts(point)) return {static_cast<double>(*count), 0};
    if (point.n == 1) return {static_cast<double>(point.k), 0};
    const double density = std::get<Density>(point.start).chance;
    // A track holds two locusts, and a binomial number after the second.
    double extra = 0;
    double extra_squared = 0;
    each_second_place(point.n, density, [&](int x, double weight) {
        const double mean = density * (point.n - 1 - x);
        extra += weight * mean;
        extra_squared += weight * mean * (1 - density + mean);
    });
    const double total = total_weight(point.n, density);
    extra /= total;
    return {point.k * (2 + extra), point.k * (extra_squared / total - extra * extra)};
}

double chance_of_locusts(const Point& point, int fewest, int most) {
    const int cells = point.n * point.k;
    const auto* density = std::get_if<Density>(&point.start);
    if (density == nullptr || density->chance == 1 || point.n <= 2) {
        const int locusts = fixed_locusts(point).value_or(cells);
        return locusts >= fewest && locusts <= most ? 1 : 0;
    }
    fewest = std::max(fewest, 2 * point.k);
    most = std::min(most, cells);
    if (fewest > most) return 0;
    // Chernoff's bound with Stirling's factor, over the chance that every track gets its two locusts.
    const double chance = density->chance;
    const double share = std::clamp<double>(chance * cells, fewest, most) / cells;
    const double each_cell =
        share * std::log(chance / share) + (share < 1 ? (1 - share) * std::log((1 - chance) / (1 - share)) : 0);
    const double each_track = 2 * std::log(chance) + std::log(total_weight(point.n, chance));
    const double spread = std::sqrt(2 * std::numbers::pi * cells * share * (1 - share));
    const double counts = most - fewest + 1;
    return std::min(std::exp(cells * each_cell - point.k * each_track) * counts / std::max(spread, counts), 1.0);
}

double track_falling_moment(const Point& point, int order) {
    if (order > point.n) return 0;
    const auto* density = std::get_if<Density>(&point.start);
    // The ordered choices of that many cells, times the chance that all are occupied. At a density, the chance of two
    // locusts or more is its square times the total weight.
    double moment = density != nullptr ? 1 / total_weight(point.n, density->chance) : 1;
    for (int chosen = 0; chosen < order; ++chosen) {
        moment *= point.n - chosen;
        if (density == nullptr) {
            moment *= static_cast<double>(std::get<Locusts>(point.start).count - chosen) / (point.n * point.k - chosen);
        } else if (chosen >= 2) {
            moment *= density->chance;
        }
    }
    return moment;
}

}  // namespace ringmarch::detail

double ringmarch::mean_locusts(const Point& point) {
    validate(point);
    return detail::locust_moments(point).mean;
}
