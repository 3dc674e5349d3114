#pragma once

/// The rows of a table of points, as an experiment lists them and as each point keeps its own.

#include <span>
#include <string>
#include <vector>

#include "ringmarch/experiment.hpp"

namespace ringmarch::detail {

bool have_same_labels(const LabelledRows& one, const LabelledRows& other);

/// From the rows of each point. A point that has none gets one, after all the others.
TableRows in_table_order(std::span<const LabelledRows* const> points);

/// In the order in which they first come. A store may hold the rows of several tables.
std::vector<std::string> label_names(const Results& results);

/// The rows that every output of these results has, each with all those labels.
TableRows rows_of(const Results& results);

}  // namespace ringmarch::detail
