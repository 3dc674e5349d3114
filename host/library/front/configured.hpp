#pragma once

/// From a config's name and the options beside it to one set of settings.

#include <filesystem>
#include <optional>
#include <string>

#include "front/inputs.hpp"
#include "ringmarch/config.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch::detail {

struct Configured {
    Settings settings;
    Inputs inputs;                                ///< The config, the start file and the table of points.
    Settings config{};                            ///< Before the options overrode it.
    ExperimentKind kind = ExperimentKind::times;  ///< Of the store, if the config is one.
    std::optional<Experiment> stored{};           ///< The points, demands and rows that go on with that store.
};

/// The config of this name in `folder`. Throws `InputError` that lists the others.
std::filesystem::path bundled_config(const std::filesystem::path& folder, const std::string& name);
bool has_bundled_config(const std::filesystem::path& folder, const std::string& name);

/// The options, on top of the config if there is one: a file, or failing that one of `bundled_folder`, or failing that
/// all that a store holds.
Configured configure(const std::optional<std::filesystem::path>& config, const Settings& options,
                     const std::filesystem::path& bundled_folder);

/// The experiment of these settings, with the settings noted for its store.
Experiment experiment_as_written(const Configured& given, ExperimentKind kind = ExperimentKind::times);

/// Throws `ParameterError` if the store or the list of trials would write over an input, or over each other.
void protect_inputs(const Configured& given, const Experiment& experiment, const std::optional<std::string>& per_trial);

}  // namespace ringmarch::detail
