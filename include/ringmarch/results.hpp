#pragma once

/// What `run`, `observe`, `load` and `merge` give back.

#include <cstddef>
#include <map>

#include "ringmarch/error.hpp"
#include "ringmarch/summary.hpp"

namespace ringmarch {

/// A row's cells in those columns of its table that are no option: each with the column's name.
using RowLabels = std::vector<std::pair<std::string, std::string>>;
/// The rows of a table that name one point, by their place in it.
using LabelledRows = std::map<std::size_t, RowLabels>;

/// One point, pooled over its seeds.
struct PointResult {
    Point point;  ///< With its step limit filled in.
    Tally tally;
    Summary summary;
    std::vector<std::uint64_t> seeds;  ///< Ascending.
    std::uint64_t missing = 0;         ///< Trials that are not done, though they are wanted or later ones are done.
    /// The `point` of the CSV files. A store gives it once and for good; without one, it is the point's index.
    std::size_t number = 0;
    LabelledRows rows{};  ///< JSON and CSV give the point once for each, or just once if there is none.
};

/// What a reader must know before quoting the numbers. Later releases may add kinds.
struct Warning {
    enum class Kind : std::uint8_t {
        never,           ///< Some trials cannot reach the goal, so any mean is that of the others.
        censored,        ///< Some reached the step limit, so there is no mean, unless they are stuck for good.
        missing_trials,  ///< As in one shard, or after cancelling.
        surplus_trials,  ///< The store holds more than were asked for, and all count.
        capped,          ///< The precision was not reached: `trials` came first.
        none_finish,     ///< The precision was not reached: too few trials finish for a mean.
        all_equal,       ///< The precision was not reached: every T is equal.
        unlocked_store,  ///< The store's last writer had fallen silent without releasing it, and was replaced.
        empty_store,     ///< A folder to merge holds no results, and is left out.
        kept_file,       ///< A CSV file in the store was someone's work, and is now under another name.
        failed_gpu,      ///< A GPU failed in the run, and others did its trials.
        recounted,       ///< Stored trials lacked their controls, and were run again.
        uncontrolled,    ///< `controlled` was asked for, and the plain mean stands in.
        disagreement,    ///< The controlled mean is further from the plain one than chance allows.
        many_bins,       ///< An exact histogram has grown large, which a resolution prevents.
        doubtful,        ///< The interval for the mean was more than doubled, for trials that may not have been met.
        unmet_never,     ///< No trial ended as `never`, but they are too few to show that most do not.
        denser_start,    ///< With two locusts on every track, the true density is over twice the one asked for.
        mixed_goals,     ///< Along one curve, some points have the local goal and others the global one.
        // Only a fit gives these.
        left_out,        ///< Some points would have made a curve wrong.
        too_few_points,  ///< A curve could not be fitted.
        odd_and_even,    ///< Odd and even rings differ, and only one kind has a curve.
        half_filling,    ///< A curve is in two pieces, since the mean jumps where half the cells are full.
        not_smooth,      ///< A curve misses its points by more than chance allows, and has no values.
        thin_sweep,      ///< A curve has too few points for its bends, so its intervals were widened.
        loose_curve,     ///< Some values lie too far from any point to say anything.
        outside_curve,   ///< Some values that were asked for lie beyond a curve's ends.
    };

    Kind kind = Kind::never;
    std::vector<std::size_t> points;  ///< Where it applies, as indices of `Results::points`.
    Message message;
};

std::string_view name_of(Warning::Kind kind);

/// The outcome of an experiment. Read the `warnings` before you quote a mean.
struct Results {
    std::vector<PointResult> points;   ///< In the order of the experiment, or of the store.
    std::vector<Warning> warnings;     ///< At most one of each kind.
    std::vector<std::uint64_t> seeds;  ///< Of all the points, ascending.
    double confidence = 0.95;          ///< Of the summaries' intervals.
    std::string backend;               ///< "cuda", "cpu" or "reference"; "mixed" after merging different ones.
    double seconds = 0;                ///< Of this run, or of all the runs that made a store.
    bool cancelled = false;
    /// The steps, if these are the results of `observe`. The points' summaries of T are then empty.
    std::vector<std::uint64_t> at{};
};

/// The store could not be written, as on a full disk. It holds its last whole save, and this holds all that was done.
class SaveError : public Error {
  public:
    SaveError(const std::string& cause, Results results)
        : Error(cause), results_(std::make_shared<const Results>(std::move(results))) {}

    [[nodiscard]] const Results& results() const { return *results_; }

  private:
    std::shared_ptr<const Results> results_;
};

}  // namespace ringmarch
