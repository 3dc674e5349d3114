#include "keywords.hpp"

#include <charconv>
#include <utility>

#include "ringmarch/config.hpp"
#include "system/paths.hpp"

namespace ringmarch::python {
namespace {

std::string usual_keyword(const std::string& key) {
    // The other is a word of Python's own.
    if (key == "from") return "first";
    for (const ConfigKey& known : config_keys()) {
        if (known.name == key && !known.letter.empty()) return std::string(known.letter);
    }
    return key;
}

bool is_literal(const std::string& text) {
    double number = 0;
    const char* end = text.data() + text.size();
    return std::from_chars(text.data(), end, number).ptr == end || text == "True" || text == R"("")";
}

}  // namespace

void Keywords::set(const std::string& key, const std::string& keyword, std::string text) {
    settings_.set(key, std::move(text));
    keywords_[key] = keyword;
}

void Keywords::set_config(std::filesystem::path config, std::filesystem::path bundled_folder) {
    config_ = std::move(config);
    bundled_folder_ = std::move(bundled_folder);
}

detail::Configured Keywords::configured() const {
    return detail::configure(config_ ? std::optional(detail::parameter_path("config", *config_)) : std::nullopt,
                             settings_, bundled_folder_);
}

std::string Keywords::spell(const Mention& mention) const {
    const auto given = keywords_.find(mention.parameter);
    std::string keyword = given != keywords_.end() ? given->second : usual_keyword(mention.parameter);
    if (mention.value.empty()) return keyword;
    return keyword + (is_literal(mention.value) ? "=" + mention.value : "=\"" + mention.value + "\"");
}

std::string Keywords::spell(const Message& message) const {
    return message.text([this](const Mention& mention) { return spell(mention); });
}

}  // namespace ringmarch::python
