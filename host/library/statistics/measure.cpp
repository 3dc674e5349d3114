#include "statistics/measure.hpp"

#include <algorithm>

#include "model/start_law.hpp"
#include "model/traits.hpp"
#include "rules/shares.hpp"

namespace ringmarch::detail {

Measures measures_of(const Point& point) {
    const Traits traits = traits_of(point);
    const std::optional<int> locusts = fixed_locusts(point);
    const bool is_fixed = !has_random_start(point);
    const bool is_full = locusts ? locusts == point.n * point.k : point.n <= 2 || point.start == Start{Density{1}};
    const bool is_still = is_full || locusts == 0;
    const bool starts_united = !can_start_opposed(point);
    const bool keeps_headings = point.reversal == 0 || locusts == 0;
    const bool is_united = starts_united && (keeps_headings || locusts == 1);
    const bool never_meet = is_united || point.n == 1;
    const bool agree_alike = is_fixed || starts_united;
    const bool leads_alike = is_fixed || locusts == 0 || point.start_clockwise == 0 || point.start_clockwise == 1;
    const bool never_dodge = is_still || never_meet || !traits.rational_switches;
    const bool never_stray = is_still || !traits.erratic_switches;
    const bool tracks_start_alike = is_fixed || is_still || (locusts && point.k == 1);
    const double many = std::max(locust_moments(point).mean, 2.0);
    const double one_locust = 2 / many;
    // A step's tries at a switch, and its reversals. Each can bring a dissenter to a track.
    const double tries = traits.erratic_switches ? point.p * many : 0;
    const double turns = point.reversal * many;
    // One dissenter may draw level with all that it can reach, and a tie of m locusts takes m² / 4 conflicts.
    const double rivals = traits.erratic_switches ? many : many / point.k;

    Measures measures;
    const auto set = [&](Observable observable, Measure measure) { measures.at(curve_index(observable)) = measure; };
    set(Observable::order, {whole_share, 1, one_locust, agree_alike, is_united});
    set(Observable::local_order, {whole_share, 1, one_locust, agree_alike, never_meet});
    set(Observable::consensus, {1, 1, 1, agree_alike, is_united});
    set(Observable::segments, {1, INFINITY, 2, agree_alike, never_meet});
    set(Observable::mixed_tracks, {1, static_cast<double>(point.k), 1, agree_alike, never_meet});
    set(Observable::moved, {whole_share, 1, one_locust, true, is_still || (locusts == 1 && traits.steady_march)});
    set(Observable::conflicts, {.stays_alike = never_meet,
                                .most_a_step = many / 2,
                                .burst = rivals * rivals / 2,
                                .drift = turns * rivals,
                                .odd_share = 1});
    set(Observable::rational_switches,
        {.stays_alike = never_dodge, .most_a_step = many, .burst = rivals, .drift = 2 * (tries + turns)});
    set(Observable::erratic_switches, {.stays_alike = never_stray, .drift = tries});
    set(Observable::occupancy, {static_cast<std::uint64_t>(point.n), 1, 1.0 / point.n, tracks_start_alike,
                                tracks_start_alike && never_dodge && never_stray});
    set(Observable::lead, {whole_share / 2, 1, one_locust, leads_alike, leads_alike && keeps_headings && never_meet,
                           locusts == 0 ? 0 : -1});
    return measures;
}

}  // namespace ringmarch::detail
