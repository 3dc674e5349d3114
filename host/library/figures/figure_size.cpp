#include "figures/figure_size.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "ringmarch/error.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

FigureSize parse_figure_size(std::string_view text) {
    const std::string word = as_word(text);
    if (word == "column") return {3.4, 2.7, true};
    if (word == "page") return {7, 4.2, true};
    for (const auto& [unit, to_an_inch] : {std::pair{"in", 1.0}, {"cm", 2.54}, {"mm", 25.4}}) {
        const std::vector<std::string_view> sides = split(word, 'x');
        if (!word.ends_with(unit) || sides.size() != 2) continue;
        const auto inches = [&, &own_unit = unit, scale = to_an_inch](std::string_view side) {
            side = trim(side);
            return parse_real(side.substr(0, side.size() - (side.ends_with(own_unit) ? 2 : 0))) / scale;
        };
        const FigureSize size{inches(sides[0]), inches(sides[1])};
        if (std::min(size.width, size.height) < 1.5 || std::max(size.width, size.height) > 60)
            throw InputError("each side must be from 1.5 to 60 inches, which is 3.9 to 152 cm");
        return size;
    }
    throw InputError("must be column, page, or a width and a height with their unit: 9x6cm, 86x65mm or 3.4x2.6in");
}

}  // namespace ringmarch::detail
