#pragma once

/// Which parameters vary among some points, and words for what they share and what sets each apart.
/// The rows of a table of points, as an experiment lists them and as each point keeps its own.

#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ringmarch/experiment.hpp"
#include "ringmarch/results.hpp"
#include "schema/parameters.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

using Selection = std::vector<const PointResult*>;

inline constexpr int label_digits = 4;

/// "p = 0.1".
std::string phrase_of(const Parameter& parameter, double value);

/// The two with a comma between them, or the one that is not empty.
inline std::string joined(const std::string& first, const std::string& second) {
    return first + (first.empty() || second.empty() ? "" : ", ") + second;
}

/// Nothing for the locusts of a layout, which nobody chose by their number.
std::optional<double> swept_value(const Parameter& parameter, const Point& point);

/// Ascending and distinct; empty unless every point has one.
std::vector<double> values_of(const Parameter& parameter, const Selection& points);

/// Those with more than one value, the one with the most first.
std::vector<const Parameter*> swept_parameters(const Selection& points);

/// Words for some settings of all parameters but x.
struct Labels {
    std::string common;
    std::map<Point, std::string> own;  ///< What sets each apart.
};

Labels labels_of(const std::set<Point>& settings, const Parameter& x);

bool have_same_labels(const LabelledRows& one, const LabelledRows& other);

/// From the rows of each point. A point that has none gets one, after all the others.
TableRows in_table_order(std::span<const LabelledRows* const> points);

/// In the order in which they first come. A store may hold the rows of several tables.
std::vector<std::string> label_names(const Results& results);

/// The rows that every output of these results has, each with all those labels.
TableRows rows_of(const Results& results);

}  // namespace ringmarch::detail
