#pragma once

/// From config files and other text to an experiment. All throw `InputError`, with the config's line.

#include "ringmarch/fit.hpp"
#include "ringmarch/settings.hpp"

namespace ringmarch {

/// A key that a config may set.
struct ConfigKey {
    std::string_view name;
    std::string_view letter{};  ///< The model's symbol for it, if there is one.
};

/// Every key of a config. `per_trial`, `per_trial_fields`, `format` and `progress` are for the command, and are no part
/// of an experiment.
std::vector<ConfigKey> config_keys();

/// Reads a TOML file. A file of `start` or `points` is found beside it.
Settings read_config(const std::filesystem::path& file);

/// A valid experiment, with the command's defaults for what is not set. Refuses a key that no config has.
Experiment read_experiment(const Settings& settings);

/// The same for `observe`, which needs `at`; `read_experiment` passes that over. Refuses what has no meaning for it.
Experiment read_observation(const Settings& settings);

/// What is valid as written yet likely meant otherwise, each with the other spelling. Show these before a run.
/// `experiment` is what one of those two made of the settings.
std::vector<Message> doubts_about(const Settings& settings, const Experiment& experiment);

/// Parts of `read_experiment`, which look at their own keys only.
std::vector<Point> read_points(const Settings& settings);
/// For "random", that of the store at `out`, or else a new one at each call. The ranks of a cluster must share theirs.
std::uint64_t read_seed(const Settings& settings);
Hardware read_hardware(const Settings& settings);
std::optional<Estimator> read_estimator(const Settings& settings);
/// Nothing for "exact" too.
std::optional<double> read_resolution(const Settings& settings);
/// None if they are not set, and for "none".
std::vector<double> read_quantiles(const Settings& settings);

/// Of the key `where`, which no config has; empty if it is not set.
Filter read_filter(const Settings& settings);
/// Of the keys `x`, `at`, `where` and `confidence`.
FitOptions read_fit_options(const Settings& settings);

}  // namespace ringmarch
