#include "config/reading.hpp"
#include "config/toml_library.hpp"

namespace ringmarch::detail {
namespace {

using Lines = std::vector<std::string_view>;

/// Writes the value of a key as its flag would have it.
struct ValueText {
    const Lines& lines;
    Mention subject;

    [[nodiscard]] std::string of_scalar(const toml::node& node) const {
        if (const auto* text = node.as_string()) return text->get();
        if (const auto* whole = node.as_integer()) return fmt::to_string(whole->get());
        if (node.is_floating_point()) {
            // As it was written, since `10.000` may mean ten thousand.
            const auto [line, column] = node.source().begin;
            const std::string_view rest = lines.at(line - 1).substr(column - 1);
            return std::string(rest.substr(0, rest.find_first_of(" \t,]#")));
        }
        if (const auto* truth = node.as_boolean(); truth != nullptr && subject.parameter == "progress")
            return truth->get() ? "on" : "off";
        throw ParameterError(subject, "must be a number, text in quotes, or a list of those");
    }

    /// From a list of tracks, each as text or as a list of cells; or from one track as a list of numbers.
    [[nodiscard]] std::string of_layout(const toml::array& list, bool is_track) const {
        std::vector<std::string> parts;
        for (const toml::node& item : list) {
            parts.push_back(item.is_array() && !is_track ? of_layout(*item.as_array(), true) : of_scalar(item));
            if (list.size() > 1 && trim(parts.back()).find_first_of("/\n") != std::string_view::npos) {
                throw ParameterError(subject,
                                     fmt::format("a list holds the tracks of one arena, and {} is an arena itself. {}",
                                                 excerpt(parts.back()), several_arenas_advice));
            }
        }
        return fmt::to_string(fmt::join(parts, is_track ? " " : "/"));
    }

    [[nodiscard]] std::string of(const toml::node& node) const {
        const toml::array* list = node.as_array();
        if (list == nullptr) return of_scalar(node);
        if (subject.parameter == "layout") return of_layout(*list, std::ranges::all_of(*list, &toml::node::is_number));
        if (list->size() > 1 && !option_of(subject.parameter).takes_several())
            throw ParameterError(subject, "takes one value, not a list; make a run for each");
        std::vector<std::string> items;
        for (const toml::node& item : *list) {
            if (items.emplace_back(of_scalar(item)).find(',') != std::string::npos)
                Setting{subject.parameter, items.back(), subject.place}.refuse("an item of a list holds no comma");
        }
        return fmt::to_string(fmt::join(items, ", "));
    }
};

toml::table parse_toml(std::string_view text, const Lines& lines, const fs::path& path) try {
    // toml++ limits the depth of lists, but not that of a key like `a.a.a`, which could fill the stack.
    for (std::size_t at = 1, dots = 0; at < text.size(); ++at) {
        if (std::string_view(",<>\n").find(text[at]) != std::string_view::npos) dots = 0;
        if (text[at] == '.' && text[at - 1] != '.' && ++dots > 10'000)
            throw InputError(path.string() + ": has too many dots in one line");
    }
    return toml::parse(text);
} catch (const toml::parse_error& error) {
    const std::size_t number = error.source().begin.line;
    const std::string_view line = number - 1 < lines.size() ? trim(lines[number - 1]) : "";
    throw InputError(
        fmt::format(R"({}:{}: {}: {}{}. All but plain numbers go in straight quotes: "global", "0:1:0.1", "1%", "10k")",
                    path.string(), number, excerpt(line), error.description(), comma_advice(line)));
}

}  // namespace

Settings parse_config(std::string_view text, const fs::path& path) {
    Settings settings;
    const Lines lines = split(text, '\n');
    for (const toml::table table = parse_toml(text, lines, path); const auto& [written, node] : table) {
        const std::string place = fmt::format("{}:{}", path.string(), written.source().begin.line);
        if (node.is_table()) throw InputError(place + ": a config has no sections; put its keys at the top");
        const std::string_view key = known_key(written.str(), place);
        const Mention subject{std::string(key), "", place};
        if (settings.find(key) != nullptr) throw ParameterError(subject, "is given twice");
        settings.set(key, ValueText{lines, subject}.of(node), place);
        if (key == "seed" && node.is_floating_point()) static_cast<void>(settings.read(key, parse_saved_seed));
        if (key == "start" || key == "points")
            settings.set(key, path.parent_path() / settings.path(key).value(), place);
    }
    return settings;
}

}  // namespace ringmarch::detail

ringmarch::Settings ringmarch::read_config(const std::filesystem::path& file) {
    constexpr std::size_t most_mebibytes = 1;
    const std::filesystem::path path = detail::meant_path(file);
    return detail::parse_config(detail::read_text_file(path, most_mebibytes), path);
}
