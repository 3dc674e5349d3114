#include "keywords.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <charconv>
#include <iomanip>
#include <sstream>
#include <utility>

#include "ringmarch/config.hpp"
#include "system/basics.hpp"
#include "system/files.hpp"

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

std::string in_quotes(const std::string& text) { return (std::ostringstream() << std::quoted(text)).str(); }

}  // namespace

std::string Keywords::spell(const Mention& mention) const {
    const auto given = keywords_.find(mention.parameter);
    std::string keyword = given != keywords_.end() ? given->second : usual_keyword(mention.parameter);
    if (mention.value.empty()) return keyword;
    return keyword + (is_literal(mention.value) ? "=" + mention.value : "=\"" + mention.value + "\"");
}

std::string Keywords::call(std::string_view function, std::vector<std::filesystem::path> operands) const {
    if (config_) operands.push_back(*config_);
    std::vector<std::string> arguments = detail::mapped(operands, in_quotes);
    for (const auto& [key, keyword] : keywords_) {
        const std::string& text = settings_.find(key)->text;
        arguments.push_back(keyword + "=" + (is_literal(text) && key != "out" ? text : in_quotes(text)));
    }
    return fmt::format("ringmarch.{}({})", function, fmt::join(arguments, ", "));
}

}  // namespace ringmarch::python
