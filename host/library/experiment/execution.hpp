#pragma once

#include "engines/fleet.hpp"
#include "ringmarch/cluster.hpp"
#include "scheduling/dispatcher.hpp"
#include "store/store_writer.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {

/// Writes `summary.csv`, and for stopping times `histograms.csv`, into a store's folder. Files of someone else's that
/// it moves aside are named in `warnings`, which is for that one warning alone.
void export_csv(const std::filesystem::path& folder, const Results& results, std::vector<Warning>& warnings);

/// Keeps a store up with a run, from a copy of the records, so that the workers never wait for the disk.
/// A failure is kept rather than thrown, so that the run can return its results; no save follows one.
class Saver {
  public:
    /// `records` are those that the dispatcher will work on. The `entry` joins the history once one of them changes.
    Saver(StoreWriter& writer, const std::vector<Record>& records, RunInfo info, HistoryEntry entry);

    /// The first save, of all the records.
    void begin();
    /// Saves if it is time to. Slow saves come less often.
    void keep_up(Dispatcher& dispatcher);
    /// The last save. In a `hurry`, it skips what only tidies, and CSV files that would take long.
    void finish(Dispatcher& dispatcher, bool hurry);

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
