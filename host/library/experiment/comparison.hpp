#pragma once

/// A stored tally against one from running its trials again. Each function gives the first difference, in words.

#include <optional>
#include <string>

#include "store/record.hpp"

namespace ringmarch::detail {

using Difference = std::optional<std::string>;

/// Needs no trial: a tally holds some sums twice.
Difference contradiction_in(const Record& record);

/// `again` is of all the record's trials.
Difference difference_from_whole(const Record& record, const Tally& again);

/// `sample` is of some of them, the longest among them. It must be a part of the stored tally, and like the rest.
Difference difference_from_sample(const Record& record, const Tally& sample);

}  // namespace ringmarch::detail
