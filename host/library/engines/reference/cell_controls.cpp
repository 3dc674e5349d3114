#include "engines/reference/cell_controls.hpp"

#include <algorithm>
#include <limits>

#include "rules/columns.hpp"

namespace ringmarch::detail {
namespace {

using Exact = __int128_t;

/// Modulo 2^32, into the range that is symmetric about 0.
std::int64_t wrapped(Exact term) {
    const auto residue = static_cast<std::int32_t>(term);
    return residue == std::numeric_limits<std::int32_t>::min() ? 0 : residue;
}

}  // namespace

CellControls::CellControls(const Plan& plan, const Arena& start)
    : plan_(plan),
      start_(headings_by_track(start)),
      now_(start_),
      locusts_(start.locusts()),
      per_locust_((1 << 24) / std::max<std::int64_t>(locusts_, 1)) {}

std::vector<CellControls::Headings> CellControls::headings_by_track(const Arena& arena) {
    std::vector<Headings> tracks(arena.tracks());
    for (int track = 0; track < arena.tracks(); ++track) {
        for (int x = 0; x < arena.length(); ++x) {
            tracks[track].cw += arena.at(x, track) == Cell::clockwise ? 1 : 0;
            tracks[track].ccw += arena.at(x, track) == Cell::counterclockwise ? 1 : 0;
        }
    }
    return tracks;
}

std::int64_t CellControls::lead_of(const std::vector<Headings>& tracks) {
    std::int64_t lead = 0;
    for (const Headings& track : tracks) lead += track.cw - track.ccw;
    return lead;
}

void CellControls::add_step(const std::vector<Conflict>& conflicts, const Arena& arena) {
    std::vector<std::int64_t> swings(now_.size());
    Exact lead_swing = 0;
    for (const Conflict& conflict : conflicts) {
        const int swing = conflict.winner == Cell::clockwise ? 1 : -1;
        swings[conflict.at.track] += swing;
        lead_swing += Exact{swing} * (now_[conflict.at.track].cw - now_[conflict.at.track].ccw);
    }
    conflicts_ += std::ssize(conflicts);
    tracks_ += wrapped(lead_swing);
    plan_.global ? add_global_terms(swings) : add_local_terms(swings);
    now_ = headings_by_track(arena);
}

void CellControls::add_global_terms(const std::vector<std::int64_t>& swings) {
    Exact swing = 0;
    Exact lead_by_height = 0;
    Exact swing_by_height = 0;
    for (int track = 0; track < plan_.shape.tracks; ++track) {
        const Exact height = (2 * track - (plan_.shape.tracks - 1)) >> plan_.scales.height_shift;
        swing += swings[track];
        lead_by_height += height * (now_[track].cw - now_[track].ccw);
        swing_by_height += height * swings[track];
    }
    const auto times = [](std::int64_t a, std::int64_t b) { return (a * b) >> 12; };
    const std::int64_t share = times(lead_of(now_), per_locust_);
    const std::int64_t square = times(share, share);
    steep_ += wrapped(times(times(square, square), share) * swing);
    tilt_ += wrapped(lead_by_height * swing_by_height);
}

void CellControls::add_local_terms(const std::vector<std::int64_t>& swings) {
    const std::int64_t unit = std::int64_t{1} << plan_.scales.count_shift;
    Exact stakes = 0;
    Exact lead_swing = 0;
    for (std::size_t track = 0; track < now_.size(); ++track) {
        const Exact cw = (now_[track].cw + unit - 1) / unit;
        const Exact ccw = (now_[track].ccw + unit - 1) / unit;
        const Exact stake = cw * ccw * (cw + ccw);
        stakes += stake;
        lead_swing += stake * (now_[track].cw - now_[track].ccw) * swings[track];
    }
    const auto divisor = static_cast<std::int64_t>(stakes % (Exact{1} << 31));
    staked_ += wrapped(lead_swing * std::max<std::int64_t>(256 / unit, 1)) / std::max<std::int64_t>(divisor, 1);
}

std::vector<std::int64_t> CellControls::row(const TrialResult& result) const {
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
    for (const Headings& track : start_) {
        const std::int64_t own = track.cw * track.ccw;
        pairs += own;
        if (plan_.shape.length <= longest_squared_track) squared_pairs += own * own;
    }
    row.insert(row.end(), {tracks_, staked_, pairs, squared_pairs});
    return row;
}

}  // namespace ringmarch::detail
