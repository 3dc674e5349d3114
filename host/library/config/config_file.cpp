#include "config/config_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "config/keys.hpp"
#include "config/toml_text.hpp"
#include "ringmarch/config.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

std::string scalar_text(const toml::node& node, const Mention& subject) {
    if (const auto* text = node.as_string()) return text->get();
    if (const auto* whole = node.as_integer()) return fmt::format("{}", whole->get());
    if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
    throw ParameterError(subject, "must be a number, text in quotes, or a list of those");
}

std::string value_text(const toml::node& node, const Mention& subject) {
    const toml::array* list = node.as_array();
    if (list == nullptr) return scalar_text(node, subject);
    std::vector<std::string> items;
    for (const toml::node& item : *list) {
        const Setting part{subject.parameter, scalar_text(item, subject), subject.place};
        if (part.text.find(',') != std::string::npos) part.refuse("an item of a list holds no comma");
        items.push_back(part.text);
    }
    return fmt::format("{}", fmt::join(items, subject.parameter == "layout" ? "/" : ", "));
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
        std::string value = value_text(node, subject);
        if (key == "start" && !value.empty()) value = (path.parent_path() / value).string();
        settings.set(key, std::move(value), place);
    }
    return settings;
}

}  // namespace ringmarch::detail

ringmarch::Settings ringmarch::read_config(const std::filesystem::path& file) {
    constexpr std::size_t most_mebibytes = 1;
    return detail::parse_config(detail::read_text_file(file, most_mebibytes), file);
}
