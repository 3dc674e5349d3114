#include "config/reading.hpp"
#include "frontend/frontend.hpp"

namespace ringmarch::detail {
namespace {

[[noreturn]] void refuse_overwriting(const fs::path& input, const Mention& option) {
    throw ParameterError(
        option, fmt::format("would write over {}, which this command reads; pick another name", input.string()));
}

/// By name, without the ending.
std::map<std::string, fs::path> configs_in(const fs::path& folder) {
    std::map<std::string, fs::path> configs;
    std::error_code error;
    for (const fs::path& path : fs::directory_iterator(folder, error)) {
        if (path.extension() == ".toml") configs.emplace(path.stem(), path);
    }
    return configs;
}

fs::path named_config(const fs::path& name, const fs::path& bundled_folder) {
    std::error_code error;
    // A folder of this name is likely the results of that very config.
    const bool is_file = fs::exists(name, error) && !fs::is_directory(name, error);
    return !name.has_parent_path() && !is_file ? bundled_config(bundled_folder, name) : name;
}

}  // namespace

void Inputs::protect_from(const fs::path& output, const Mention& option) const {
    for (const fs::path& file : files) {
        if (is_same_file(file, output)) refuse_overwriting(file, option);
    }
    std::vector<fs::path> folders = stores;
    if (const fs::path folder = resolved(output).parent_path(); is_store(folder)) folders.push_back(folder);
    for (const fs::path& folder : folders) {
        if (is_store_file(folder, output))
            throw ParameterError(
                option, fmt::format("is one of the files of the store {}; pick another name", folder.string()));
    }
}

void Inputs::protect_from_store(const fs::path& folder, const Mention& option) const {
    for (const fs::path& file : files) {
        if (is_store_file(folder, file)) refuse_overwriting(file, option);
    }
}

fs::path bundled_config(const fs::path& folder, const std::string& name) {
    std::vector<std::string> names;
    for (const auto& [stem, path] : configs_in(folder)) {
        if (stem == name || path.filename() == name) return path;
        names.push_back(stem);
    }
    throw InputError(fmt::format("{}: no such file, and not one of the bundled configs ({})", excerpt(name),
                                 fmt::join(names, ", ")));
}

bool has_bundled_config(const fs::path& folder, const std::string& name) { return configs_in(folder).contains(name); }

Configured configure(const std::optional<fs::path>& config, const Settings& options, const fs::path& bundled_folder) {
    Configured given;
    if (config && is_store(*config) && (config->has_parent_path() || !has_bundled_config(bundled_folder, *config))) {
        given = going_on_with(*config, options);
    } else if (config) {
        given.config = read_config(given.inputs.files.emplace_back(named_config(*config, bundled_folder)));
    }
    given.settings = given.config;
    given.settings.override_with(options);
    for (const char* key : {"start", "points"}) {
        if (const Setting* file = given.settings.find(key); file != nullptr && !file->table)
            given.inputs.files.emplace_back(given.settings.path(key).value());
    }
    return given;
}

Experiment experiment_as_written(const Configured& given, ExperimentKind kind) {
    Experiment experiment = read_either_experiment(given.settings, kind, given.stored);
    if (has_random_seed(given.settings)) experiment.notes["seed"] = std::to_string(experiment.seed);
    return experiment;
}

void protect_inputs(const Configured& given, const Experiment& experiment,
                    const std::optional<std::string>& per_trial) {
    Inputs inputs = given.inputs;
    if (experiment.out) {
        inputs.protect_from_store(*experiment.out, given.settings.find("out")->mention());
        inputs.stores.push_back(*experiment.out);
    }
    if (per_trial) inputs.protect_from(*per_trial, given.settings.find("per_trial")->mention());
}

}  // namespace ringmarch::detail
