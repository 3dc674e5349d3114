#include "cell_rules/cell_rules.hpp"
#include "engines/fleet.hpp"
#include "model/arena.hpp"
#include "ringmarch/theory.hpp"
#include "rules/controls.hpp"

namespace ringmarch::detail {
namespace {

using Exact = __int128_t;

/// Modulo 2^32, into the range that is symmetric about 0.
std::int64_t wrapped(Exact term) {
    const auto residue = static_cast<std::int32_t>(term);
    return residue == std::numeric_limits<std::int32_t>::min() ? 0 : residue;
}

/// A trial's controls, counted cell by cell, to be read beside `docs/statistics.md`.
class CellControls {
  public:
    CellControls(const Plan& plan, const Arena& start)
        : plan_(plan),
          start_(headings_by_track(start)),
          now_(start_),
          locusts_(start.locusts()),
          per_locust_((1 << 24) / std::max<std::int64_t>(locusts_, 1)) {}

    /// `arena` is the state after the step.
    void add_step(const std::vector<Conflict>& conflicts, const Arena& arena) {
        std::vector<std::int64_t> swings(now_.size());
        Exact lead_swing = 0;
        for (const Conflict& conflict : conflicts) {
            const int swing = conflict.winner == Cell::clockwise ? 1 : -1;
            swings[conflict.at.track] += swing;
            lead_swing += Exact{swing} * (now_[conflict.at.track].clockwise - now_[conflict.at.track].counterclockwise);
        }
        conflicts_ += std::ssize(conflicts);
        tracks_ += wrapped(lead_swing);
        plan_.global ? add_global_terms(swings) : add_local_terms(swings);
        now_ = headings_by_track(arena);
    }

    [[nodiscard]] std::vector<std::int64_t> row(const TrialResult& result) const {
        const auto opposite_pairs = [&](std::int64_t lead) { return (locusts_ + lead) / 2 * ((locusts_ - lead) / 2); };
        const std::int64_t finished = result.outcome == Outcome::finished ? 1 : 0;
        const std::int64_t first_lead = lead_of(start_);
        const std::int64_t walk = conflicts_ + opposite_pairs(lead_of(now_)) - opposite_pairs(first_lead);
        std::vector<std::int64_t> row{1, finished, finished * static_cast<std::int64_t>(result.steps), walk};
        if (plan_.global) {
            for (const std::int64_t control : {walk, steep_, tracks_, tilt_}) row.push_back(control * per_locust_);
            row.push_back((first_lead * first_lead - locusts_) * (plan_.variants.leaning_start ? 1 : per_locust_));
            row.insert(row.end(), {locusts_, locusts_ * locusts_});
            return row;
        }
        std::int64_t pairs = 0;
        std::int64_t squared_pairs = 0;
        for (const HeadingCounts& track : start_) {
            const std::int64_t own = std::int64_t{track.clockwise} * track.counterclockwise;
            pairs += own;
            if (plan_.shape.length <= longest_squared_track) squared_pairs += own * own;
        }
        row.insert(row.end(), {tracks_, staked_, pairs, squared_pairs});
        return row;
    }

  private:
    static std::vector<HeadingCounts> headings_by_track(const Arena& arena) {
        std::vector<HeadingCounts> tracks(arena.tracks());
        for (int track = 0; track < arena.tracks(); ++track) tracks[track] = count_headings(arena, track);
        return tracks;
    }

    static std::int64_t lead_of(const std::vector<HeadingCounts>& tracks) {
        std::int64_t lead = 0;
        for (const HeadingCounts& track : tracks) lead += track.clockwise - track.counterclockwise;
        return lead;
    }

    void add_global_terms(const std::vector<std::int64_t>& swings) {
        Exact swing = 0;
        Exact lead_by_height = 0;
        Exact swing_by_height = 0;
        for (int track = 0; track < plan_.shape.tracks; ++track) {
            const Exact height = (2 * track - (plan_.shape.tracks - 1)) >> plan_.scales.height_shift;
            swing += swings[track];
            lead_by_height += height * (now_[track].clockwise - now_[track].counterclockwise);
            swing_by_height += height * swings[track];
        }
        const auto times = [](std::int64_t a, std::int64_t b) { return (a * b) >> 12; };
        const std::int64_t share = times(lead_of(now_), per_locust_);
        const std::int64_t square = times(share, share);
        steep_ += wrapped(times(times(square, square), share) * swing);
        tilt_ += wrapped(lead_by_height * swing_by_height);
    }

    void add_local_terms(const std::vector<std::int64_t>& swings) {
        const std::int64_t unit = std::int64_t{1} << plan_.scales.count_shift;
        Exact stakes = 0;
        Exact lead_swing = 0;
        for (std::size_t track = 0; track < now_.size(); ++track) {
            const Exact cw = (now_[track].clockwise + unit - 1) / unit;
            const Exact ccw = (now_[track].counterclockwise + unit - 1) / unit;
            const Exact stake = cw * ccw * (cw + ccw);
            stakes += stake;
            lead_swing += stake * (now_[track].clockwise - now_[track].counterclockwise) * swings[track];
        }
        const auto divisor = static_cast<std::int64_t>(stakes % (Exact{1} << 31));
        staked_ += wrapped(lead_swing * std::max<std::int64_t>(256 / unit, 1)) / std::max<std::int64_t>(divisor, 1);
    }

    const Plan& plan_;
    std::vector<HeadingCounts> start_;
    std::vector<HeadingCounts> now_;
    std::int64_t locusts_;
    std::int64_t per_locust_;
    std::int64_t conflicts_ = 0;
    std::int64_t tracks_ = 0;
    std::int64_t steep_ = 0;
    std::int64_t tilt_ = 0;
    std::int64_t staked_ = 0;
};

/// Lets the reference reach a tiny p without knowing how quiet tracks move. A *lap* is n steps. An arena with one
/// heading on each track needs no coins, so if it is the same after a lap without erratic locusts, it is so after every
/// such lap.
class LapSkipper {
  public:
    LapSkipper(const Plan& plan, Laps laps) : skips_(laps == Laps::skipped && plan.jumps) {}

    /// Called before every step. Returns the step to go on from, which is at most `limit`.
    std::uint64_t skip(const Arena& arena, const CellDraws& draws, std::uint64_t step, std::uint64_t limit) {
        if (!skips_ || step < lap_end_) return step;
        const auto lap = static_cast<std::uint64_t>(arena.length());
        if (arena == lap_start_ && event_step_ >= step && leads_of(arena).by_track == arena.locusts())
            step += (std::min(event_step_, limit) - step) / lap * lap;
        lap_start_ = arena;
        lap_end_ = step + lap;
        event_step_ = draws.next_rare_step();
        return step;
    }

  private:
    bool skips_;
    Arena lap_start_;
    std::uint64_t lap_end_ = 0;
    std::uint64_t event_step_ = 0;  ///< Of the first erratic locust since the lap began.
};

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

/// Steps through a trial, and adds its observables at those of `control` to the tally, counted cell by cell.
/// Returns false if it was cancelled.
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

/// Returns false if it was cancelled.
bool run_trial(const Point& point, const Plan& plan, Laps laps, std::uint64_t trial, const RunControl& control,
               TallyBuilder& tally) {
    Arena arena = draw_start(plan, trial);
    CellDraws draws(plan, trial, arena.locusts());
    StepReport report;
    std::optional<CellControls> controls;
    if (plan.controlled) controls.emplace(plan, arena);
    LapSkipper skipper(plan, laps);
    for (std::uint64_t step = 0; !control.cancelled(); ++step) {
        step = skipper.skip(arena, draws, step, plan.max_steps);
        if (const std::optional<TrialResult> result = judge_cells(point, arena, step)) {
            tally.add(trial, *result);
            if (controls) tally.add_row(controls->row(*result));
            return true;
        }
        draws.begin_step(step);
        step_cells(point, arena, draws, report);
        if (controls) controls->add_step(report.conflicts, arena);
    }
    return false;
}

class ReferenceEngine final : public Engine {
  public:
    explicit ReferenceEngine(Laps laps) : laps_(laps) {}

    [[nodiscard]] std::string name() const override { return "reference"; }
    [[nodiscard]] std::uint64_t width(const Point& /*point*/) const override { return 1; }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        const PreparedPoint prepared(point, seed, control.estimator, control.at);
        const Plan& plan = prepared.plan();
        TallyBuilder tally(seed, range, control, point.k);
        for (std::uint64_t trial = range.begin; trial < range.end; ++trial) {
            const bool whole = plan.observed ? observe_cells(point, plan, laps_, trial, control, tally)
                                             : run_trial(point, plan, laps_, trial, control, tally);
            if (!whole) return std::nullopt;
        }
        return std::move(tally).finish();
    }

    Laps laps_;
};

}  // namespace

std::unique_ptr<Engine> make_reference_engine(Laps laps) { return std::make_unique<ReferenceEngine>(laps); }

}  // namespace ringmarch::detail
