#pragma once

/// The trials of a point share one resolution. Only a merge that is told to may coarsen one, and only as a copy.

#include <filesystem>
#include <optional>
#include <vector>

#include "ringmarch/experiment.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// Throws `ParameterError` if a store has trials of one of the experiment's points at another resolution.
void require_stored_resolution(const std::vector<Record>& records, const Experiment& experiment);

/// Throws `ParameterError` if the store in `folder` would lose detail at `resolution`.
void require_no_loss(const std::vector<Record>& records, double resolution, const std::filesystem::path& folder);

/// Brings all the records of each point to one resolution: `wanted`, or else the one that they share.
/// Throws `InputError` if they share none, or if one is coarser than is wanted.
void align_resolutions(std::vector<std::vector<Record>>& stores, std::optional<double> wanted);

}  // namespace ringmarch::detail
