#pragma once

/// From what a trial counted to its row of `ControlSums`.

#include "ringmarch/outcome.hpp"
#include "rules/columns.hpp"
#include "rules/control_terms.hpp"

namespace ringmarch::detail {

/// What the controls ask of a trial's first arena, and of its last.
struct ArenaCounts {
    std::int64_t lead;
    std::int64_t pairs;          ///< Of opposite locusts that share a track.
    std::int64_t squared_pairs;  ///< The same, with each track's squared.
};

/// `by_track`, if set, receives the locusts of each track in lane `index`.
template <bool OneWord = false, class Pointer, class W = Word>
RINGMARCH_INLINE ArenaCounts count_arena(const Shape& shape, Pointer arena, Cells<W>* by_track = nullptr,
                                         int index = 0) {
    const int size = OneWord ? 1 : shape.track_words;
    const int tracks = shape.tracks;
    ArenaCounts counts{0, 0, 0};
    RINGMARCH_ROLLED
    for (int track = 0; track < tracks; ++track) {
        Word cw = 0;
        Word ccw = 0;
        RINGMARCH_ROLLED
        for (const Pointer end = arena + size; arena != end; ++arena) {
            cw += count_cells(arena[0].cw);
            ccw += count_cells(arena[0].ccw);
        }
        if (by_track != nullptr) {
            set_lane(by_track[track].cw, index, cw);
            set_lane(by_track[track].ccw, index, ccw);
        }
        const std::int64_t pairs = std::int64_t{cw} * ccw;
        counts.lead += std::int64_t{cw} - ccw;
        counts.pairs += pairs;
        if (OneWord || shape.length <= longest_squared_track) counts.squared_pairs += pairs * pairs;
    }
    return counts;
}

/// A trial in lane `index` that has ended.
template <class W>
struct CountedTrial {
    TrialResult result;
    Word locusts;
    ArenaCounts start;
    std::int64_t last_lead;
    const TermSums<W>& term_sums;
    int index;
};

/// Fills `row_width(plan.global)` columns.
template <class W>
RINGMARCH_INLINE void write_row(const Plan& plan, const CountedTrial<W>& trial, std::int64_t* row) {
    const auto sum_of = [&](int term) RINGMARCH_LAMBDA { return trial.term_sums.in_lane(trial.index, term); };
    const bool finished = trial.result.outcome == Outcome::finished;
    const std::int64_t first_square = trial.start.lead * trial.start.lead;
    row[Column::one] = 1;
    row[Column::finished] = finished ? 1 : 0;
    row[Column::time] = finished ? static_cast<std::int64_t>(trial.result.steps) : 0;
    row[Column::walk] = sum_of(Term::conflicts) + (first_square - trial.last_lead * trial.last_lead) / 4;
    if (plan.global) {
        const std::int64_t locusts = trial.locusts;
        const std::int64_t weight = per_locust(trial.locusts);
        row[GlobalColumn::walk] = row[Column::walk] * weight;
        row[GlobalColumn::steep] = sum_of(Term::steep) * weight;
        row[GlobalColumn::tracks] = sum_of(Term::tracks) * weight;
        row[GlobalColumn::tilt] = sum_of(Term::tilt) * weight;
        row[GlobalColumn::headings] = (first_square - locusts) * (plan.variants.leaning_start ? 1 : weight);
        row[GlobalColumn::locusts] = locusts;
        row[GlobalColumn::squared_locusts] = locusts * locusts;
    } else {
        row[LocalColumn::tracks] = sum_of(Term::tracks);
        row[LocalColumn::staked] = sum_of(Term::staked);
        row[LocalColumn::pairs] = trial.start.pairs;
        row[LocalColumn::squared_pairs] = trial.start.squared_pairs;
    }
}

}  // namespace ringmarch::detail
