#pragma once

/// The benchmark of a node. All that it finds goes into one *record*, the JSON of docs/nodes.md. The table, the
/// comparison with another node and the verdict are read off that.

#include <condition_variable>
#include <mutex>
#include <thread>

#include "diagnostics/diagnostics.hpp"
#include "ringmarch/sink.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

/// Figures compare only within one version. Any change to a case needs a new one, but a further case does not.
inline constexpr int bench_suite_version = 1;
inline constexpr std::uint64_t bench_seed = 0;
/// The half-width of the 95% interval that `bench` gives the time to, as a share of the mean.
inline constexpr double bench_precision = 0.001;
/// A shorter sweep's speed is too unsure to judge a node by.
inline constexpr double telling_sweep_seconds = 2;

struct BenchCase {
    std::string_view name;
    Point point;
    std::uint64_t checksum_trials;
    std::uint64_t reference_trials;   ///< The first of those, which the reference also runs.
    std::uint64_t spread_trials = 0;  ///< That tell how many an interval needs; 0 where enough would take too long.
    std::uint64_t fewest_timed_trials = 1024;  ///< Few would mostly time the wait for the last one.
};

/// Timed from start to end as `run` does it: with the engines' start, the scheduler and the summaries.
struct BenchSweep {
    std::string_view name;
    std::string_view json_key;
    std::string_view noun;  ///< For sentences.
    Estimator estimator;
    std::vector<Point> points;
};

inline Point at(int n, int k, double density, double q, double p) {
    Point point{n, k, Density{density}, q, p, 0, p > 0 ? Goal::global : Goal::local, 0};
    point.max_steps = step_limit(point);
    return point;
}

/// A swarm that turns round, with every variant on.
inline Point turning() {
    Point point{.start = Density{0.2},
                .p = 0.1,
                .until = Goal::counterclockwise,
                .start_clockwise = 1,
                .clockwise_wins = 0.49,
                .backing = 0.9,
                .reversal = 0.01,
                .sight = 8,
                .quorum = 0.6};
    point.max_steps = step_limit(point);
    return point;
}

inline std::vector<BenchCase> bench_suite() {
    return {
        {"wide-q1", at(30, 30, 0.1, 1, 0), 4096, 256, 65536},
        {"wide-q0", at(30, 30, 0.1, 0, 0), 4096, 256, 65536},
        {"sparse-q1", at(30, 5, 0.1, 1, 0.02), 1024, 16, 16384},
        {"dense-q1", at(30, 5, 0.5, 1, 0.02), 1024, 32, 32768},
        {"sparse-q0", at(30, 5, 0.1, 0, 0.02), 1024, 128, 65536},
        {"dense-p0.5", at(30, 5, 0.5, 1, 0.5), 1024, 32, 32768},
        {"rare-erratic", at(30, 5, 0.1, 1, 1e-4), 128, 1, 8192, 512},
        {"n60", at(60, 5, 0.5, 1, 0), 1024, 32, 32768},
        {"long-ring", at(1000, 8, 0.1, 1, 0), 16, 1, 0, 192},
        {"large-erratic", at(200, 20, 0.1, 1, 0.1), 16, 1, 0, 128},
        {"variants", turning(), 1024, 32, 32768},
    };
}

/// The dense start at p = 0.001, 0.002 and so on up to 1; and the points of the bundled config `fine-p`.
inline std::vector<BenchSweep> bench_sweeps() {
    const Sweep even{.start = {Density{0.5}}, .p = parse_real_sweep("0.001:1:0.001")};
    const Sweep fine{.start = {Density{0.1}, Density{0.5}}, .q = {1, 0}, .p = parse_real_sweep("1e-4:1:log41")};
    return {{"sweep", "sweep", "sweep", Estimator::plain, points_of(even)},
            {"fine-p", "fine_p", "controlled fine-p sweep", Estimator::controlled, points_of(fine)}};
}

/// With this build and machine, and nothing measured.
Json blank_record();

struct Fleet;
class SensorLog;

/// The engines to measure: the reference, the CPU engine on one thread and on all, and each kernel and then the
/// engine's own choice on each GPU alone and on all together. `hardware` narrows that down.
class Suite : Pinned {
  public:
    explicit Suite(const Hardware& hardware);
    ~Suite();

    [[nodiscard]] const std::vector<int>& devices() const { return devices_; }
    [[nodiscard]] const std::vector<std::string>& unusable_gpus() const { return unusable_gpus_; }
    /// An engine that fails is named among the record's `failures`, and has no rows from there on.
    void add_case(const BenchCase& bench_case, Json& record);
    /// On all the CPU's threads and on all the GPUs. Each runs it with 10 trials a point, and then with ten times as
    /// many until it takes `enough_seconds`.
    void add_sweep(const BenchSweep& sweep, Json& record, double enough_seconds = telling_sweep_seconds) const;

  private:
    void add_gpus(GpuKernel kernel);

    Hardware hardware_;
    std::vector<Fleet> fleets_;
    std::vector<int> devices_;
    std::vector<std::string> unusable_gpus_;
};

/// How each row of a record begins: the `engine` in words, its `kind`, and its `units`, which are threads or GPUs.
Json row_for(const Fleet& fleet);
/// The time that at least one of them covers.
double seconds_covered(std::vector<TimeSpan> spans);

struct SustainRequest {
    BenchCase bench_case;
    double seconds = 0;
    const std::atomic<bool>& cancel;  ///< Once set, the windows that are over are the result.
    Sink on_window;                   ///< Gets a line about each.
};

/// The record's `sustained`: a long run at full load, in which a device may heat up, slow down or go wrong. It keeps
/// busy what `run` would use. Every worker repeats one range of trials, and each tally must equal the first.
Json run_sustained(const SustainRequest& request, const Hardware& hardware, SensorLog& sensors);

/// Another node's record.
struct Baseline {
    std::string file;
    Json record;
};

/// Throws `InputError` if the file is no benchmark of this suite, has none of `cases`, or failed its own checks.
Baseline read_baseline(const fs::path& file, const std::vector<std::string_view>& cases);

/// What a node is held to.
struct Standard {
    double tolerance = 0.1;
    bool judges_speed = false;  ///< Slowness is a failure, and not only a remark.
    std::optional<Baseline> baseline{};
    std::optional<int> gpus{};  ///< If this node uses all that it has, how many. The other must not have had more.
};

/// Completes the record's `comparison`, `failures` and `remarks`. Returns whether any speeds were compared: of two
/// GPUs, of two nodes, or early and late in a sustained run.
bool judge(Json& record, const Standard& standard);

void write_bench_table(const Json& record, const Sink& write);

/// Reads the sensors of some GPUs a few times a second, for as long as it lives. It goes through the NVML library of
/// their driver, which is loaded at run time, so the program needs it nowhere.
class SensorLog : Pinned {
  public:
    /// The worst that each GPU showed over some time, with the fields of a record's `sensors`. Clocks count only while
    /// it was busy, errors only if they were new, and what a GPU does not tell is null.
    using Health = std::map<int, Json>;

    explicit SensorLog(const std::vector<int>& devices);
    ~SensorLog();

    /// Why there are no readings of GPUs that are in use; otherwise empty.
    [[nodiscard]] const std::string& problem() const { return problem_; }
    /// Since the last call.
    Health take_lap();
    /// Since the start.
    Health whole();

  private:
    void sample();

    void* library_ = nullptr;
    std::string problem_;
    std::map<int, std::string> addresses_;  ///< NVML numbers GPUs in its own way, and ignores CUDA_VISIBLE_DEVICES.
    std::mutex mutex_;
    std::map<std::pair<int, int>, std::uint64_t> errors_;  ///< The last count, by GPU and kind.
    Health lap_;
    Health whole_;
    std::condition_variable_any woken_;
    std::jthread sampler_;
};

}  // namespace ringmarch::detail
