#pragma once

/// How a reader tells the lines of a chart apart: a few by name, and more by a scale of colours.

#include "figures/draft.hpp"

namespace ringmarch::detail {

/// Something that the lines differ in.
struct Facet {
    Axis axis;
    std::vector<double> values{};  ///< One for each line.

    [[nodiscard]] bool varies() const;
    /// "track = 2".
    [[nodiscard]] std::string phrase_at(std::size_t line) const;
};

/// Puts the chart's series in ascending order, and gives them their styles and any colours. Each has its point among
/// the `owners`. They may differ in any parameter but `x`, and do differ in the `others`.
void tell_apart(Draft& draft, const Selection& owners, const Parameter* x, const std::vector<Facet>& others = {});

/// Each by what sets its owner, and its `others`, apart from the rest.
void name_lines(std::vector<Series>& lines, const Labels& labels, const Selection& owners,
                const std::vector<Facet>& others = {});

}  // namespace ringmarch::detail
