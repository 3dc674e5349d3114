#pragma once

/// A store holds either stopping times, or observations that all have the same steps.
/// The trials of a point share one resolution. Only a merge that is told to may coarsen one, and only as a copy.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ringmarch/experiment.hpp"
#include "store/record.hpp"

namespace ringmarch::detail {

/// The steps of a store's records; none for stopping times.
std::vector<std::uint64_t> observed_steps(const std::vector<Record>& records);

/// Throws `ParameterError` unless the experiment can go on from the records of its store.
void require_stored_kind(const std::vector<Record>& records, const Experiment& experiment);

/// Throws `InputError` unless these stores, which have these `names`, can be merged as asked.
void require_one_kind(const std::vector<std::vector<Record>>& stores, const std::vector<std::string>& names,
                      const Merge& request);

/// Throws `ParameterError` for any of them, where the results are observations.
void refuse_options_of_times(std::optional<Estimator> estimator, std::optional<double> resolution,
                             const std::vector<double>& quantiles);

/// Throws `ParameterError` if a store has trials of one of the experiment's points at another resolution.
void require_stored_resolution(const std::vector<Record>& records, const Experiment& experiment);

/// Throws `ParameterError` if the store in `folder` would lose detail at `resolution`.
void require_no_loss(const std::vector<Record>& records, double resolution, const std::filesystem::path& folder);

/// Brings all the records of each point to one resolution: `wanted`, or else the one that they share.
/// Throws `InputError` if they share none, or if one is coarser than is wanted.
void align_resolutions(std::vector<std::vector<Record>>& stores, std::optional<double> wanted);

}  // namespace ringmarch::detail
