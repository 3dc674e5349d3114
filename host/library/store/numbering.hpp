#pragma once

/// The numbers of a store's points. A point has one, under all its seeds, and keeps it.

#include <map>
#include <vector>

#include "store/record.hpp"

namespace ringmarch::detail {

using Numbering = std::map<Point, std::size_t>;

Numbering numbering_of(const std::vector<Record>& records);

/// Gives each record its point's number in `known`, or else the next one. `known` must count from 0 without a gap.
void assign_numbers(std::vector<Record>& records, Numbering known);

/// Whether the points count from 0 without a gap, with one number each.
bool is_well_numbered(const std::vector<Record>& records);

}  // namespace ringmarch::detail
