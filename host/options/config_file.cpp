#include "options/config_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <set>
#include <utility>

#include "options/keys.hpp"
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

/// Bytes of a legacy code page are harmless in a comment, and anywhere else an error that says what to do.
std::string without_foreign_comments(std::string_view text, const fs::path& path) {
    const auto is_utf8 = [](std::string_view part) {
        return boost::locale::conv::utf_to_utf<char>(part.data(), part.data() + part.size()).size() == part.size();
    };
    std::string kept;
    int number = 0;
    for (std::string_view line : split(text, '\n')) {
        ++number;
        if (!is_utf8(line)) line = line.substr(0, line.find('#'));
        if (!is_utf8(line))
            throw InputError(fmt::format("{}:{}: is not UTF-8; save the file as UTF-8", path.string(), number));
        kept.append(line).push_back('\n');
    }
    return kept;
}

/// toml++ would overflow the stack on a key such as `a.a.a...` of many thousand parts. No valid line has two
/// dots in one unquoted word.
void refuse_deep_keys(std::string_view text, const fs::path& path) {
    constexpr int most_parts = 64;
    int parts = 0;
    bool dotted = false;
    char closer = 0;  // What ends the string or comment that the scan is in.
    for (std::size_t index = 0; index < text.size(); ++index) {
        const char symbol = text[index];
        if (closer != 0) {
            if (closer == '"' && symbol == '\\') ++index;
            if (symbol == closer) closer = 0;
        } else if (symbol == '"' || symbol == '\'' || symbol == '#') {
            closer = symbol == '#' ? '\n' : symbol;
        } else if (symbol == ',' || symbol == '=' || symbol == '\n') {
            dotted = false;
        } else if (symbol == '.' && std::exchange(dotted, true) && ++parts > most_parts) {
            const auto line = 1 + std::ranges::count(text.substr(0, index), '\n');
            throw InputError(
                fmt::format("{}:{}: has too many dots outside quotes; a key has none, and a layout goes in quotes",
                            path.string(), line));
        }
    }
}

toml::table parse_toml(std::string_view text, const fs::path& path) {
    refuse_deep_keys(text, path);
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        const std::size_t number = error.source().begin.line;
        const std::vector<std::string_view> lines = split(text, '\n');
        const std::string_view line = number - 1 < lines.size() ? trim(lines[number - 1]) : "";
        std::string_view advice = comma_advice(line);
        if (advice.empty() && line.find('=') != std::string_view::npos &&
            line.find_first_of("\"'") == std::string_view::npos) {
            advice = R"( (words, ranges and percentages go in straight quotes: "global", "0:1:0.1", "10%"))";
        }
        throw InputError(
            fmt::format("{}:{}: {}: {}{}", path.string(), number, excerpt(line), error.description(), advice));
    }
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
    const toml::table table = parse_toml(without_foreign_comments(text, path), path);
    for (const auto& [written, node] : table) {
        const std::string place = fmt::format("{}:{}", path.string(), written.source().begin.line);
        if (node.is_table()) {
            throw InputError(fmt::format("{}: [{}]: a config has no sections; put its keys at the top", place,
                                         excerpt(written.str())));
        }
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
