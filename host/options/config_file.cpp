#include "options/config_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "options/keys.hpp"
#include "options/toml_text.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_config_mebibytes = 1;

std::string_view known_key(std::string_view written, const std::string& place) {
    std::string key = lower_case(written);
    std::ranges::replace(key, '-', '_');
    std::vector<std::string_view> names;
    for (const OptionKey& option : option_keys) {
        if (key == option.name) return option.name;
        names.push_back(option.name);
    }
    const auto* by_letter = std::ranges::find(option_keys, key, &OptionKey::letter);
    const std::string_view meant =
        !key.empty() && by_letter != option_keys.end() ? by_letter->name : nearest(excerpt(key), names);
    throw InputError(fmt::format(R"({}: unknown key "{}"; did you mean "{}"?)", place, excerpt(written), meant));
}

std::string scalar_text(const toml::node& node, const std::string& origin) {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return fmt::format("{}", whole->get());
    if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
    throw InputError(fmt::format("{}: must be a number, text in quotes, or a list of those", origin));
}

std::string value_text(const toml::node& node, std::string_view key, const std::string& origin) {
    const toml::array* list = node.as_array();
    if (list == nullptr) return scalar_text(node, origin);
    std::vector<std::string> items;
    for (const toml::node& item : *list) {
        const Setting part{scalar_text(item, origin), origin};
        if (part.text.find(',') != std::string::npos) part.refuse("an item of a list holds no comma");
        items.push_back(part.text);
    }
    return fmt::format("{}", fmt::join(items, key == "layout" ? "/" : ", "));
}

/// Beside the program in a build folder, and under the prefix once installed.
fs::path bundled_folder() {
    std::error_code error;
    const fs::path program_folder = fs::read_symlink("/proc/self/exe", error).parent_path();
    const fs::path installed = (program_folder / RINGMARCH_CONFIGS_FROM_PROGRAM).lexically_normal();
    return fs::is_directory(installed, error) ? installed : program_folder / "configs";
}

Settings read_config_at(const fs::path& path) {
    return parse_config(read_text_file(path, most_config_mebibytes), path);
}

}  // namespace

Settings parse_config(std::string_view text, const fs::path& path) {
    Settings settings;
    const toml::table table = parse_toml(text, path);
    for (const auto& [written, node] : table) {
        const std::string place = fmt::format("{}:{}", path.string(), written.source().begin.line);
        const std::string_view key = known_key(written.str(), place);
        const std::string origin = fmt::format("{}: {}", place, key);
        if (settings.find(key) != nullptr) throw InputError(origin + ": is given twice");
        std::string value = value_text(node, key, origin);
        if (key == "start" && !value.empty()) value = (path.parent_path() / value).string();
        settings.set(key, {value, origin});
    }
    return settings;
}

Settings read_config(const std::string& name) {
    std::error_code error;
    const bool bare = !fs::path(name).has_parent_path();
    // A folder of this name is likely the results of that very config.
    const bool is_file = fs::exists(name, error) && !fs::is_directory(name, error);
    return bare && !is_file ? read_bundled_config(name) : read_config_at(name);
}

Settings read_bundled_config(const std::string& name) {
    std::set<std::string> names;
    std::error_code error;
    for (const fs::path& path : fs::directory_iterator(bundled_folder(), error)) {
        if (path.extension() != ".toml") continue;
        if (path.stem() == name || path.filename() == name) return read_config_at(path);
        names.insert(path.stem().string());
    }
    throw InputError(fmt::format("{}: no such file, and not one of the bundled configs ({})", excerpt(name),
                                 fmt::join(names, ", ")));
}

}  // namespace ringmarch::detail
