#include "engines/reference/cell_observer.hpp"

#include "cell_rules/cell_rules.hpp"
#include "engines/reference/lap_skipper.hpp"
#include "model/leads.hpp"
#include "ringmarch/observables.hpp"
#include "ringmarch/theory.hpp"

namespace ringmarch::detail {
namespace {

/// In units of 2^-63, rounded to odd.
std::uint64_t share_of_locusts(int count, int locusts) {
    if (locusts == 0) return 0;
    const __uint128_t scaled = static_cast<__uint128_t>(count) << 63;
    return static_cast<std::uint64_t>(scaled / locusts) | (scaled % locusts != 0 ? 1 : 0);
}

/// A locust advances only into a cell that was empty.
int movers_between(const Arena& before, const Arena& marched) {
    int movers = 0;
    for (int track = 0; track < before.tracks(); ++track) {
        for (int x = 0; x < before.length(); ++x)
            movers += before.at(x, track) == Cell::empty && marched.at(x, track) != Cell::empty ? 1 : 0;
    }
    return movers;
}

struct History {
    std::uint64_t conflicts = 0;
    std::uint64_t rational_switches = 0;
    std::uint64_t erratic_switches = 0;
    int last_movers = 0;
};

void add_observables(const Arena& arena, const History& history, PowerSums* sums) {
    const auto add = [sums](Observable observable, std::uint64_t value, int track = 0) {
        sums[curve_index(observable, track)].add(value);
    };
    int mixed_tracks = 0;
    int clockwise = 0;
    for (int track = 0; track < arena.tracks(); ++track) {
        const HeadingCounts own = count_headings(arena, track);
        mixed_tracks += own.clockwise > 0 && own.counterclockwise > 0 ? 1 : 0;
        clockwise += own.clockwise;
        add(Observable::occupancy, own.clockwise + own.counterclockwise, track);
    }
    const int locusts = arena.locusts();
    const Leads leads = leads_of(arena);
    add(Observable::order, share_of_locusts(leads.overall, locusts));
    add(Observable::local_order, share_of_locusts(leads.by_track, locusts));
    add(Observable::consensus, leads.overall == locusts ? 1 : 0);
    add(Observable::segments, segments_of(arena).size());
    add(Observable::mixed_tracks, mixed_tracks);
    add(Observable::moved, share_of_locusts(history.last_movers, locusts));
    add(Observable::conflicts, history.conflicts);
    add(Observable::rational_switches, history.rational_switches);
    add(Observable::erratic_switches, history.erratic_switches);
    add(Observable::lead, share_of_locusts(clockwise, locusts));
}

}  // namespace

bool observe_cells(const Point& point, const Plan& plan, Laps laps, std::uint64_t trial, const RunControl& control,
                   TallyBuilder& tally) {
    Arena arena = draw_start(plan, trial);
    CellDraws draws(plan, trial, arena.locusts());
    StepReport report;
    History history;
    std::size_t stop = 0;
    LapSkipper skipper(plan, laps);
    for (std::uint64_t step = 0; !control.cancelled(); ++step) {
        step = skipper.skip(arena, draws, step, control.at[stop]);
        if (step == control.at[stop]) {
            add_observables(arena, history, tally.sums_at(stop));
            if (++stop == control.at.size()) return true;
        }
        const Arena before = arena;
        draws.begin_step(step);
        step_cells(point, arena, draws, report);
        history.conflicts += report.conflicts.size();
        for (const Switch& move : report.switches)
            ++(move.erratic ? history.erratic_switches : history.rational_switches);
        history.last_movers = movers_between(before, report.marched);
    }
    return false;
}

}  // namespace ringmarch::detail
