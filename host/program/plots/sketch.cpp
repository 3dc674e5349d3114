#include "plots/sketch.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "plots/figure.hpp"

namespace ringmarch::detail {

void Sketch::add(const std::vector<Outline>& outlines, const std::string& style) {
    if (outlines.empty()) return;
    clauses_.push_back("'-' with " + style);
    for (const Outline& outline : outlines) {
        for (const Spot& spot : outline) data_ += fmt::format("{:.1f} {:.1f}\n", spot.x, spot.y);
        data_ += "\n";
    }
    data_ += "e\n";
}

void Sketch::fill(const std::vector<Outline>& shapes, std::string_view colour) {
    add(shapes, fmt::format("filledcurves closed fillcolor '{}' fillstyle solid 1 noborder", colour));
}

void Sketch::stroke(const std::vector<Outline>& lines, std::string_view colour, double width) {
    add(lines, fmt::format("lines linecolor '{}' linewidth {:.1f}", colour, width));
}

void Sketch::write(Spot at, std::string_view text, int size, std::string_view style) {
    labels_ +=
        fmt::format("set label {} at {:.1f}, {:.1f} font 'sans,{}' {} front\n", as_text(text), at.x, at.y, size, style);
}

std::string Sketch::commands() const {
    return fmt::format("unset label\n{}plot {}\n{}", labels_, fmt::join(clauses_, ", "), data_);
}

}  // namespace ringmarch::detail
