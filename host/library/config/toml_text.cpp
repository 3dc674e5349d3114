#include "config/toml_text.hpp"

#include <fmt/format.h>

#include <boost/locale/encoding_utf.hpp>
#include <utility>

#include "ringmarch/error.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// toml++ 3.3 overflows the stack on a key like `a.a.a...`, and reaches undefined behaviour on broken section
/// headers and on some letters past ASCII outside one-line quotes. No valid config has any of those.
void refuse_hazards(std::string_view line, const std::string& place) {
    constexpr int most_dots = 64;
    const auto refuse = [&](std::string_view reason) {
        throw InputError(fmt::format("{}: {}: {}", place, excerpt(trim(line)), reason));
    };
    if (trim(line).starts_with('[')) refuse("a config has no sections; put its keys at the top");
    int extra_dots = 0;
    bool dotted = false;
    char quote = 0;
    for (std::size_t index = 0; index < line.size() && (quote != 0 || line[index] != '#'); ++index) {
        const char symbol = line[index];
        if (quote != 0) {
            if (quote == '"' && symbol == '\\') ++index;
            if (symbol == quote) quote = 0;
        } else if (symbol == '"' || symbol == '\'') {
            if (line.substr(index, 3) == std::string(3, symbol))
                refuse("text stays on one line; a layout can be a list of tracks");
            quote = symbol;
        } else if (static_cast<unsigned char>(symbol) > 0x7f) {
            refuse(R"(outside straight quotes ("), only ASCII is allowed)");
        } else if (symbol == ',' || symbol == '=') {
            dotted = false;
        } else if (symbol == '.' && std::exchange(dotted, true) && ++extra_dots > most_dots) {
            refuse("has too many dots; a key has none, and a layout goes in quotes");
        }
    }
}

/// Bytes of a legacy code page are harmless in a comment, and anywhere else an error that says what to do.
std::string screened(std::string_view text, const std::filesystem::path& path) {
    const auto is_utf8 = [](std::string_view part) {
        return boost::locale::conv::utf_to_utf<char>(part.data(), part.data() + part.size()).size() == part.size();
    };
    std::string kept;
    int number = 0;
    for (std::string_view line : split(text, '\n')) {
        const std::string place = fmt::format("{}:{}", path.string(), ++number);
        if (!is_utf8(line)) line = line.substr(0, line.find('#'));
        if (!is_utf8(line)) throw InputError(place + ": is not UTF-8; save the file as UTF-8");
        refuse_hazards(line, place);
        kept.append(line).push_back('\n');
    }
    return kept;
}

}  // namespace

toml::table parse_toml(std::string_view text, const std::filesystem::path& path) {
    try {
        return toml::parse(screened(text, path));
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

}  // namespace ringmarch::detail
