#include "figures/text_width.hpp"

#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// The last place after a `gap` at which the line so far fits; 0 if there is none.
std::size_t last_break(std::string_view text, std::string_view gap, double width) {
    std::size_t end = 0;
    for (std::size_t at = text.find(gap); at != std::string_view::npos; at = text.find(gap, at + 1)) {
        if (text_width(text.substr(0, at + gap.size() - 1)) > width) break;
        end = at + gap.size();
    }
    return end;
}

}  // namespace

double text_width(std::string_view text) {
    double width = 0;
    for (const char symbol : text) {
        if (std::string_view(" .,:;'()/ijlftr").find(symbol) != std::string_view::npos) {
            width += 0.35;
        } else if (std::string_view("=<>%mwMW").find(symbol) != std::string_view::npos) {
            width += 0.88;
        } else if ((symbol & 0xC0) != 0x80) {
            width += 0.62;
        }
    }
    return width;
}

std::vector<std::string> wrapped(std::string_view text, double width) {
    std::vector<std::string> lines;
    for (std::string_view rest : split(text, '\n')) {
        while (text_width(rest) > width) {
            // After a comma if one is near, so that "k = 5" stays whole.
            std::size_t end = last_break(rest, ", ", width);
            if (text_width(rest.substr(0, end)) < width / 2) end = last_break(rest, " ", width);
            if (end == 0) break;
            lines.emplace_back(rest.substr(0, end - 1));
            rest.remove_prefix(end);
        }
        lines.emplace_back(rest);
    }
    return lines;
}

}  // namespace ringmarch::detail
