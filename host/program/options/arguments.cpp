#include "options/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "ringmarch/config.hpp"
#include "system/paths.hpp"
#include "terminal/messages.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

/// Beside the program in a build folder, and under the prefix once installed.
fs::path bundled_folder() {
    std::error_code error;
    const fs::path program_folder = fs::read_symlink("/proc/self/exe", error).parent_path();
    const fs::path installed = (program_folder / RINGMARCH_CONFIGS_FROM_PROGRAM).lexically_normal();
    return fs::is_directory(installed, error) ? installed : program_folder / "configs";
}

/// By name, without the ending.
std::map<std::string, fs::path> bundled_configs() {
    std::map<std::string, fs::path> configs;
    std::error_code error;
    for (const fs::path& path : fs::directory_iterator(bundled_folder(), error)) {
        if (path.extension() == ".toml") configs.emplace(path.stem(), path);
    }
    return configs;
}

fs::path bundled_config(const std::string& name) {
    std::vector<std::string> names;
    for (const auto& [stem, path] : bundled_configs()) {
        if (stem == name || path.filename() == name) return path;
        names.push_back(stem);
    }
    throw InputError(fmt::format("{}: no such file, and not one of the bundled configs ({})", excerpt(name),
                                 fmt::join(names, ", ")));
}

fs::path named_config(const fs::path& name) {
    std::error_code error;
    // A folder of this name is likely the results of that very config.
    const bool is_file = fs::exists(name, error) && !fs::is_directory(name, error);
    return !name.has_parent_path() && !is_file ? bundled_config(name) : name;
}

}  // namespace

Configured Arguments::with_config() const {
    Configured given;
    if (!operands.empty()) {
        given.settings = given.config =
            read_config(given.inputs.files.emplace_back(named_config(operand_paths().front())));
        if (given.settings.all().empty()) tell_warning(operands.front() + " sets nothing");
    }
    given.settings.override_with(flags);
    if (const std::optional<std::string> start = given.settings.path("start")) given.inputs.files.emplace_back(*start);
    return given;
}

std::vector<fs::path> Arguments::operand_paths() const {
    std::vector<fs::path> paths;
    for (const std::string& operand : operands) {
        try {
            paths.push_back(meant_path(operand));
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}: {}", excerpt(operand), error.what()));
        }
    }
    return paths;
}

std::string Arguments::command_line() const {
    const auto is_plain = [](char symbol) {
        return is_digit(symbol) || (symbol >= 'a' && symbol <= 'z') || (symbol >= 'A' && symbol <= 'Z') ||
               std::string_view("%+,-./:=@_").find(symbol) != std::string_view::npos;
    };
    std::string line = "ringmarch";
    for (const std::string& word : words) {
        const bool needs_quotes = word.empty() || !std::ranges::all_of(word, is_plain);
        line += needs_quotes ? fmt::format(" '{}'", fmt::join(split(word, '\''), "'\\''")) : " " + word;
    }
    return line;
}

bool is_bundled_config(const std::string& name) { return bundled_configs().contains(name); }

Settings read_bundled_config(const std::string& name) { return read_config(bundled_config(name)); }

Experiment experiment_as_written(const Settings& settings, ExperimentReader read) {
    Experiment experiment = read(settings);
    for (const auto& [key, setting] : settings.all()) experiment.notes[key] = setting.text;
    return experiment;
}

}  // namespace ringmarch::detail
