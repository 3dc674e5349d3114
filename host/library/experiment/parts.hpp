#pragma once

/// The parts of `run`, `observe`, `load`, `merge` and `verify`, from a request to its records and their results.

#include <numeric>

#include "ringmarch/version.hpp"
#include "scheduling/dispatcher.hpp"
#include "store/store.hpp"
#include "system/processor.hpp"

namespace ringmarch::detail {

// A store holds either stopping times, or observations that all have the same steps.

/// The steps of a store's records; none for stopping times.
inline std::vector<std::uint64_t> observed_steps(const std::vector<Record>& records) {
    return records.empty() ? std::vector<std::uint64_t>{} : records.front().tally.observed.at;
}

/// Throws `ParameterError` unless the experiment can go on from the records of its store.
void require_stored_kind(const std::vector<Record>& records, const Experiment& experiment);

/// Throws `InputError` unless these stores, which have these `names`, can be merged as asked.
void require_one_kind(const std::vector<std::vector<Record>>& stores, const std::vector<std::string>& names,
                      const Merge& request);

/// Throws `ParameterError` for any of them, where the results are observations.
void refuse_options_of_times(std::optional<Estimator> estimator, std::optional<double> resolution,
                             const std::vector<double>& quantiles);

// The trials of a point share one resolution. Only a merge that is told to may coarsen one, and only as a copy.

/// Throws `ParameterError` if a store has trials of one of the experiment's points at another resolution.
void require_stored_resolution(const std::vector<Record>& records, const Experiment& experiment);

/// Throws `ParameterError` if the store in `folder` would lose detail at `resolution`.
void require_no_loss(const std::vector<Record>& records, double resolution, const fs::path& folder);

/// Brings all the records of each point to one resolution: `wanted`, or else the one that they share.
/// Throws `InputError` if they share none, or if one is coarser than is wanted.
void align_resolutions(std::vector<std::vector<Record>>& stores, std::optional<double> wanted);

/// Adds a record for each point that has none, and returns the experiment's own, in its order.
/// If it covers all the records, they take its order too. No point changes its number.
std::vector<Record*> records_for(const Experiment& experiment, std::vector<Record>& records);

/// The rows of the experiment's table, for each of its points. All are empty if it has none.
std::vector<LabelledRows> rows_by_point(const Experiment& experiment);

/// Gives the experiment's `own` records its rows, if those have labels or repeats. They follow the rows that remain
/// of earlier tables.
void keep_rows(const Experiment& experiment, const std::vector<Record*>& own, const std::vector<Record>& records);

/// Runs tasks to their end, or returns false if it is cancelled. `uncounted` of their trials only lack their controls.
using Replay = std::function<bool(std::vector<Task> tasks, std::uint64_t uncounted)>;

/// One record for each point and seed. The result does not depend on the order of the stores.
/// Where two tallies share only some trials, `replay` runs the smaller part again to tell them apart.
/// It also runs the trials that lack their controls where the estimator is `controlled`; with `automatic`, such a
/// point is plain. Nothing if that is cancelled. A point's records must share their resolution.
std::optional<std::vector<Record>> merge_records(std::vector<std::vector<Record>> stores, const Replay& replay,
                                                 Estimator estimator = Estimator::automatic);

/// For a command that starts now on this machine. `engines` are those that run its trials, if any do.
HistoryEntry entry_for(std::string command, const std::string& engines, std::map<std::string, std::string> options);

/// In the order of their dates. What several stores have in common counts once.
std::vector<HistoryEntry> joined_histories(const std::vector<RunInfo>& stores);

/// A plot or a fit needs only the means, which take half the time.
enum class Summaries : std::uint8_t { whole, means };

/// Records as users see them: pooled by point, summarised, and with their warnings.
/// By default a point's estimator is `controlled` if any of its records has it so.
Results results_from(std::vector<Record> records, const RunInfo& info, std::optional<Estimator> estimator = {},
                     const std::vector<double>& quantiles = {}, Summaries summaries = Summaries::whole);

/// What `load` does.
Results load_store(const fs::path& store, std::optional<double> confidence, std::optional<Estimator> estimator,
                   const std::vector<double>& quantiles, const Filter& where, Summaries summaries);

// A point's default goal depends on the rest of its sweep, so points that were run one by one can differ in it.

/// If two of a store's points differ in their goal and in just one parameter, and neither was also run with the other's
/// goal. The warning's indices are those of `shown`; by default, those of the records' points in their order.
std::optional<Warning> warning_of_mixed_goals(const std::vector<Record>& records, std::vector<Point> shown = {});

/// Gathers a warning of each kind, which speaks of its first point in full and counts the others.
class WarningList {
  public:
    /// Whether the record has the trials that were asked for. `index` is that of its point in the results.
    void check_trials(const Record& record, std::size_t index);
    void check_start(const Point& point, std::size_t index);
    void check_outcomes(const PointResult& result, std::size_t index, double confidence);
    /// For a point whose controlled mean was asked for by name.
    void check_controls(const PointResult& result, std::size_t index);

    /// In the order of their kinds.
    [[nodiscard]] std::vector<Warning> all() const;

  private:
    struct Gathered {
        Message first;
        std::size_t cases = 0;
        std::set<std::size_t> points;
    };

    void add(Warning::Kind kind, const Point& point, std::size_t index, const std::function<Message()>& words);

    std::map<Warning::Kind, Gathered> gathered_;
};

/// Adds a warning of the points that have a plain mean, though `controlled` was `asked` for at their index.
void warn_of_plain_means(Results& results, const std::function<std::optional<Estimator>(std::size_t)>& asked);
std::vector<Warning> warnings_about(const StoreWriter& store);
Warning warning_of_recount(std::uint64_t trials);
/// For a run that is still going on.
Warning warning_of_many_bins();

/// The experiment with its points as stores know them. Throws `InputError` if it is not valid.
Experiment settled(Experiment experiment);

/// Of the point with that index.
Demand demand_of(const Experiment& experiment, std::size_t point);

/// Aims the records, one for each point of the experiment, and gives this shard's part of them.
std::vector<Task> tasks_of(const Experiment& experiment, const std::vector<Record*>& records);

/// How many stored trials the tasks run again, for their controls.
inline std::uint64_t uncounted_trials(const std::vector<Task>& tasks) {
    std::uint64_t trials = 0;
    for (const Task& task : tasks)
        trials += task.wanted.without(task.record->settled()).size() - task.wanted.without(task.record->done).size();
    return trials;
}

/// Equal on ranks that were given the same tasks, and so give the same answer to the same job.
std::uint32_t fingerprint_of(const Experiment& experiment);

/// Fills in the limits that `points` lack: from the `stored` records of an earlier pilot, or else by running one.
/// Only the progress and the flag of `hooks` are used. Returns false if it is cancelled.
bool find_step_limits(std::vector<Point>& points, const std::vector<Record>& stored, const Fleet& fleet,
                      const Hooks& hooks);

/// Raises the records that have the formula's limit to that of the point that a pilot `found`, unless that would change
/// one of their trials.
void adopt_step_limits(std::vector<Record>& records, const std::vector<Point>& found);

/// Writes `summary.csv`, and for stopping times `histograms.csv`, into a store's folder. Files of someone else's that
/// it moves aside are named in `warnings`, which is for that one warning alone.
void export_csv(const fs::path& folder, const Results& results, std::vector<Warning>& warnings);

/// Keeps a store up with a run, from a copy of the records, so that the workers never wait for the disk.
/// A failure is kept rather than thrown, so that the run can return its results; no save follows one.
class Saver {
  public:
    /// `records` are those that the dispatcher will work on. The `entry` joins the history once one of them changes.
    Saver(StoreWriter& writer, const std::vector<Record>& records, RunInfo info, HistoryEntry entry)
        : writer_(writer),
          originals_(records.data()),
          copies_(records),
          info_(std::move(info)),
          entry_(std::move(entry)),
          earlier_seconds_(info_.seconds) {}

    /// The first save, of all the records.
    void begin();
    /// Saves if it is time to. Slow saves come less often.
    void keep_up(Dispatcher& dispatcher);

    /// The last save. In a `hurry`, it skips what only tidies, and CSV files that would take long.
    void finish(Dispatcher& dispatcher, bool hurry) {
        attempt([&] {
            save(dispatcher, !hurry);
            if (!hurry || csv_is_quick())
                export_csv(writer_.folder(), results_from(std::move(copies_), info_), warnings_);
        });
    }

    [[nodiscard]] const std::optional<std::string>& failure() const { return failure_; }
    [[nodiscard]] const std::vector<Warning>& warnings() const { return warnings_; }

  private:
    struct Pace {
        Stopwatch since;
        double interval = 0;
    };

    void attempt(const std::function<void()>& saving);
    void save(Dispatcher& dispatcher, bool tidy);
    /// Longer exports wait for the end of the run, since they would hold up an interruption.
    [[nodiscard]] bool csv_is_quick() const;

    StoreWriter& writer_;
    const Record* originals_;
    std::vector<Record> copies_;
    RunInfo info_;
    std::optional<HistoryEntry> entry_;
    double earlier_seconds_;
    Stopwatch clock_;
    Pace store_pace_;
    Pace csv_pace_;
    std::optional<std::string> failure_;
    std::vector<Warning> warnings_;
};

/// The optional parts of a run.
struct RunParts {
    Hooks hooks{};
    std::vector<Warning> warnings{};  ///< For the opening.
    Saver* saver = nullptr;
    Cluster* cluster = nullptr;     ///< As its rank 0.
    std::uint32_t fingerprint = 0;  ///< That the other ranks must show.
};

struct RunEnd {
    bool finished = false;  ///< Not if it was cancelled or a save failed first.
    std::optional<Warning> failed_gpus;
};

/// Runs tasks to their end. However it ends, the records hold every range that was completed, and so does the store,
/// unless it was a save that failed.
RunEnd run_tasks(std::vector<Task> tasks, const Fleet& fleet, const RunParts& parts);

}  // namespace ringmarch::detail
