#include "config/toml_text.hpp"

#include <fmt/format.h>

#include "config/toml_screen.hpp"
#include "ringmarch/error.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

toml::table parse_toml(std::string_view text, const std::filesystem::path& path) {
    try {
        return toml::parse(screened_toml(text, path.string()));
    } catch (const toml::parse_error& error) {
        const std::size_t number = error.source().begin.line;
        const std::vector<std::string_view> lines = split(text, '\n');
        const std::string_view line = number - 1 < lines.size() ? trim(lines[number - 1]) : "";
        std::string_view advice = comma_advice(line);
        if (advice.empty() && line.find('=') != std::string_view::npos &&
            line.find_first_of("\"'") == std::string_view::npos) {
            advice = R"( (words and ranges go in straight quotes: "global", "0:1:0.1"))";
        }
        throw InputError(
            fmt::format("{}:{}: {}: {}{}", path.string(), number, excerpt(line), error.description(), advice));
    }
}

}  // namespace ringmarch::detail
