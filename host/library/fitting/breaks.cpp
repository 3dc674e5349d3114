#include "fitting/breaks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "fitting/log_curve.hpp"
#include "model/start_law.hpp"
#include "model/traits.hpp"

namespace ringmarch::detail {
namespace {

std::partial_ordering side_of_half_filling(const Point& point) {
    return 2 * fixed_locusts(point).value_or(0) <=> point.n * point.k;
}

std::partial_ordering side_of_fair_conflicts(const Point& point) { return point.clockwise_wins <=> 0.5; }

/// Below it a steady march flows freely, and above it jams. Global consensus feels that sharply.
bool meets_half_filling(const Samples& samples) {
    const Point& last = samples.back().result->point;
    return last.until != Goal::local && last.k > 1 && traits_of(last).steady_march &&
           side_of_half_filling(samples.front().result->point) != side_of_half_filling(last);
}

/// A fair walk of m locusts takes m² / 4 conflicts, and a biased one far fewer. The peak is about 1 / m wide.
bool skips_fair_conflicts(const Samples& samples) {
    const double locusts = locusts_to_agree(samples.front().result->point);
    const auto skips = [&](const Sample& below, const Sample& above) {
        return below.x <= 0.5 && above.x >= 0.5 && (above.x - below.x) * locusts > 1;
    };
    return std::ranges::adjacent_find(samples, skips) != samples.end();
}

}  // namespace

std::optional<Break> break_among(const Samples& samples, const Parameter& x) {
    if (samples.empty()) return std::nullopt;
    if (meets_half_filling(samples)) return Break{half_filling_name, side_of_half_filling};
    if (x.in_point == &Point::clockwise_wins && skips_fair_conflicts(samples))
        return Break{"fair conflicts", side_of_fair_conflicts};
    return std::nullopt;
}

std::string why_apart(const Point& point, const Parameter& x) {
    if (point.until == Goal::local) return "";
    if (x.in_point == &Point::r && point.r == 0 && traits_of(point).erratic_switches)
        return "without stalls the locusts keep their distances and so its mean is not on the curve";
    // Beside such a value, the same states are traps that take ever longer.
    const bool locks = x.in_point == &Point::reversal
                           ? can_end_never(point) || can_get_stuck(point)
                           : point.k > 1 && x.in_point == &Point::p && (point.p == 0 || (point.p == 1 && point.r == 0));
    const bool jams = x.in_point == &Point::backing && point.backing == 1 && can_get_stuck(point);
    if (point.reversal > 0 || !(locks || jams)) return "";
    return fmt::format("trials can lock for good at this {} and so its mean is not on the curve", x.symbol());
}

// Two locusts that approach each other close their gap by two cells a step. So on an even ring it stays odd or even
// from lap to lap, unless stalls mix it up within one.
bool are_parities_apart(const Samples& samples) {
    constexpr int shortest_plain_ring = 20;
    if (samples.empty()) return false;
    const Point& shortest = samples.front().result->point;
    const bool keeps_gaps = shortest.r * shortest.n < 2;
    if (keeps_gaps && traits_of(shortest).erratic_switches) return true;
    const auto is_like_first = [&](const Sample& sample) { return std::fmod(sample.x - samples.front().x, 2) == 0; };
    // Without erratic locusts a trial takes few laps, and only short rings have been seen to differ.
    return std::ranges::all_of(samples, is_like_first) ? keeps_gaps && shortest.n < shortest_plain_ring
                                                       : do_parities_differ(samples);
}

}  // namespace ringmarch::detail
