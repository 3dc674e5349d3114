#include "options/arguments.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "ringmarch/config.hpp"
#include "terminal/console.hpp"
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

Settings read_named_config(const std::string& name) {
    std::error_code error;
    const bool bare = !fs::path(name).has_parent_path();
    // A folder of this name is likely the results of that very config.
    const bool is_file = fs::exists(name, error) && !fs::is_directory(name, error);
    return bare && !is_file ? read_bundled_config(name) : read_config(name);
}

}  // namespace

Settings Arguments::with_config() const {
    Settings settings = operands.empty() ? Settings{} : read_named_config(operands.front());
    if (!operands.empty() && settings.all().empty()) tell("warning: " + operands.front() + " sets nothing");
    settings.override_with(flags);
    return settings;
}

Settings read_bundled_config(const std::string& name) {
    std::set<std::string> names;
    std::error_code error;
    for (const fs::path& path : fs::directory_iterator(bundled_folder(), error)) {
        if (path.extension() != ".toml") continue;
        if (path.stem() == name || path.filename() == name) return read_config(path);
        names.insert(path.stem().string());
    }
    throw InputError(fmt::format("{}: no such file, and not one of the bundled configs ({})", excerpt(name),
                                 fmt::join(names, ", ")));
}

Experiment experiment_as_written(const Settings& settings) {
    Experiment experiment = read_experiment(settings);
    for (const auto& [key, setting] : settings.all()) experiment.notes[key] = setting.text;
    return experiment;
}

}  // namespace ringmarch::detail
