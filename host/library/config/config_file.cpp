#include "config/config_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "config/seeds.hpp"
#include "config/start_file.hpp"
#include "config/toml_text.hpp"
#include "ringmarch/config.hpp"
#include "schema/options.hpp"
#include "system/paths.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

std::string scalar_text(const toml::node& node, const Mention& subject) {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return fmt::format("{}", whole->get());
    if (const auto* real = node.as_floating_point()) {
        if (subject.parameter == "seed" && real->get() >= static_cast<double>(first_inexact_seed))
            throw ParameterError(subject, rounded_seed_words);
        return fmt::format("{}", real->get());
    }
    if (const auto* truth = node.as_boolean(); truth != nullptr && subject.parameter == "progress")
        return truth->get() ? "on" : "off";
    throw ParameterError(subject, "must be a number, text in quotes, or a list of those");
}

std::vector<std::string> item_texts(const toml::array& list, const Mention& subject) {
    std::vector<std::string> items;
    for (const toml::node& item : list) items.push_back(scalar_text(item, subject));
    return items;
}

/// A list of tracks, each as text or as a list of cells; or one track as a list of numbers.
std::string layout_text(const toml::array& list, const Mention& subject) {
    if (std::ranges::all_of(list, &toml::node::is_number))
        return fmt::format("{}", fmt::join(item_texts(list, subject), " "));
    std::vector<std::string> tracks;
    for (const toml::node& item : list) {
        const toml::array* cells = item.as_array();
        tracks.push_back(cells != nullptr ? fmt::format("{}", fmt::join(item_texts(*cells, subject), " "))
                                          : scalar_text(item, subject));
        if (list.size() > 1 && trim(tracks.back()).find_first_of("/\n") != std::string_view::npos) {
            throw ParameterError(subject,
                                 fmt::format("a list holds the tracks of one arena, and {} is an arena itself. "
                                             "{}",
                                             excerpt(tracks.back()), several_arenas_advice));
        }
    }
    return fmt::format("{}", fmt::join(tracks, "/"));
}

std::string value_text(const toml::node& node, const Mention& subject) {
    const toml::array* list = node.as_array();
    if (list == nullptr) return scalar_text(node, subject);
    if (subject.parameter == "layout") return layout_text(*list, subject);
    if (list->size() > 1 && !option_of(subject.parameter).takes_several())
        throw ParameterError(subject, "takes one value, not a list; make a run for each");
    const std::vector<std::string> items = item_texts(*list, subject);
    for (const std::string& item : items) {
        if (item.find(',') != std::string::npos)
            Setting{subject.parameter, item, subject.place}.refuse("an item of a list holds no comma");
    }
    return fmt::format("{}", fmt::join(items, ", "));
}

}  // namespace

Settings parse_config(std::string_view text, const std::filesystem::path& path) {
    Settings settings;
    const toml::table table = parse_toml(text, path);
    for (const auto& [written, node] : table) {
        const std::string place = fmt::format("{}:{}", path.string(), written.source().begin.line);
        const std::string_view key = known_key(written.str(), place);
        const Mention subject{std::string(key), "", place};
        if (settings.find(key) != nullptr) throw ParameterError(subject, "is given twice");
        settings.set(key, value_text(node, subject), place);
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
