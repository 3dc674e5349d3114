#pragma once

/// Where to start: describe an `Experiment`, and `run` it.

#include <filesystem>

#include "ringmarch/filter.hpp"
#include "ringmarch/hardware.hpp"
#include "ringmarch/hooks.hpp"

namespace ringmarch {

inline constexpr std::uint64_t default_trials = 10'000;
inline constexpr std::uint64_t max_shards = std::uint64_t{1} << 20;

/// Part `index` of `count`, from 0: a slice of every point's trials, or with a precision every `count`-th point.
struct Shard {
    std::uint64_t index = 0;
    std::uint64_t count = 1;
};

/// What one point asks for. The fields are those of `Experiment`.
struct PointDemand {
    std::optional<std::uint64_t> trials{};
    std::optional<double> precision{};
    Estimator estimator = Estimator::automatic;

    bool operator==(const PointDemand&) const = default;
};

/// What `read_experiment` found in a table of points, besides the points. It changes no result.
struct TableRows {
    std::vector<std::size_t> points{};  ///< For each row, an index of the experiment's points. Repeats share one.
    std::vector<Message> doubts{};      ///< `doubts_about` gives them too.
    std::vector<RowLabels> labels{};    ///< Empty, or for each row.
};

/// What to run, how precisely, on what, and where to keep it. Only `points` is required.
struct Experiment {
    std::vector<Point> points{};  ///< The settings to run, each once. `points_of` gives those of a sweep.
    /// For each point; `default_trials` if there is no precision. With one it is only a cap.
    std::optional<std::uint64_t> trials{};
    /// Runs each point until the half-width of its interval is this share of its mean.
    std::optional<double> precision{};
    double confidence = 0.95;
    std::uint64_t seed = 0;
    Shard shard{};
    Hardware hardware{};
    /// The folder of a store. The run saves there as it goes, and does only what the store lacks.
    /// Here and in every path of this API, a leading `~` is the home folder.
    std::optional<std::filesystem::path> out{};
    /// Kept as `options` in the store's manifest, to tell people how the run was asked for. It changes no result.
    std::map<std::string, std::string> notes{};
    /// With `controlled`, stored trials that lack their controls are run again.
    Estimator estimator = Estimator::automatic;
    /// How wide a histogram's bins may be, as a share of T; by default each holds one T. It must be that of the store.
    std::optional<double> resolution{};
    /// Only for `observe`: after how many steps to read the observables. They are sorted, and count once.
    std::vector<std::uint64_t> at{};
    /// The shares for the `quantiles` of each summary; none means `default_quantiles`. No store depends on them.
    std::vector<double> quantiles{};
    std::string command{};  ///< For the store's history: what a user typed to ask for this.
    /// Empty, or one for each point. They then stand in for `trials`, `precision` and `estimator`.
    std::vector<PointDemand> demands{};
    TableRows rows{};  ///< Empty unless the points come from a table.
};

/// Checks an experiment, and touches no file and no device. Throws `InputError` for one that no machine could run.
void validate_experiment(const Experiment& experiment);

/// Runs the trials of every point, and gives the statistics of their time to consensus.
/// Throws `InputError` for a bad experiment or a store that it cannot continue, and changes no result then.
/// After any later failure, the store holds its last whole save; if saving failed, the error is a `SaveError`.
Results run(const Experiment& experiment, const Hooks& hooks = {});

/// Like `run`, but follows each trial to the last step of `at`, past its goal. `curves_of` reads each point's tally.
/// It refuses a precision, the controlled estimator, a resolution, quantiles and `on_trial`. The points' goals and step
/// limits change nothing, and come back as the defaults. A store keeps to one `at`, and takes no results of `run`.
Results observe(const Experiment& experiment, const Hooks& hooks = {});

/// The last whole save of a store, even while a run writes to it. The confidence is by default that of the run, and
/// the estimator that of each point's last run. With `where`, the points and the warnings are only those that it keeps.
/// Throws `InputError` if it keeps none; or if the folder holds no store, or one that is damaged, newer or of another
/// stream.
Results load(const std::filesystem::path& store, std::optional<double> confidence = {},
             std::optional<Estimator> estimator = {}, const std::vector<double>& quantiles = {},
             const Filter& where = {});

/// Whether the folder holds a store, whole or not.
bool is_store(const std::filesystem::path& folder);

/// Whether a store in the folder `store` would use `file` itself, under any spelling or link. Neither need exist yet.
bool is_store_file(const std::filesystem::path& store, const std::filesystem::path& file);

/// What to `merge`. Only `stores` is required.
struct Merge {
    std::vector<std::filesystem::path> stores{};
    std::optional<std::filesystem::path> out{};  ///< Where to store the result. What is there is merged too.
    Hardware hardware{};  ///< For stores that overlap in part, and trials that lack their controls.
    /// By default a point gets `controlled` if all its stores have it so.
    std::optional<Estimator> estimator{};
    /// Coarsens the histograms. Without it, the stores must agree on the resolution of each point.
    std::optional<double> resolution{};
    std::vector<double> quantiles{};  ///< These two are as in `Experiment`.
    std::string command{};
};

/// Combines stores in any order, counting no trial twice. Where two share only some trials, it runs some again to
/// tell them apart; so it does for controls that are asked for. Only then does it use `hooks`, and never `on_trial`.
/// Cancelled, it saves nothing and returns no point. A folder without results is left out with a warning.
Results merge(const Merge& request, const Hooks& hooks = {});

}  // namespace ringmarch
