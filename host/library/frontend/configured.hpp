#pragma once

/// From a config's name and the options beside it to one set of settings.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ringmarch/config.hpp"
#include "ringmarch/message.hpp"
#include "schema/kinds.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

/// What a command was given to read, and so must not write.
struct Inputs {
    std::vector<std::filesystem::path> files{};
    std::vector<std::filesystem::path> stores{};

    /// Throws `ParameterError` about `option` if `output` is one of these, or a file of any store.
    void protect_from(const std::filesystem::path& output, const Mention& option) const;
    /// The same for all that a store in `folder` writes.
    void protect_from_store(const std::filesystem::path& folder, const Mention& option) const;
};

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

/// What `run STORE` asks for: all the points of the store, as the `flags` change them. With a table among the flags,
/// the store only fills that table's gaps. The result has no `settings` yet. Throws `InputError`.
Configured going_on_with(const std::filesystem::path& store, const Settings& flags);

}  // namespace ringmarch::detail
