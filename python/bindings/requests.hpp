#pragma once

/// From the arguments of each function to its work. All throw `InputError`, and none runs a trial.

#include <filesystem>
#include <optional>
#include <vector>

#include "results_job.hpp"

namespace ringmarch::python {

/// `keeps_trials`, true or false, takes the place of a config's `per_trial`.
Request request_to_run(const Keywords& keywords, std::optional<bool> keeps_trials);
Request request_to_observe(const Keywords& keywords);
Request request_to_load(const Keywords& keywords, const std::filesystem::path& store);
Request request_to_merge(const Keywords& keywords, const std::vector<std::filesystem::path>& stores);
Request request_to_verify(const Keywords& keywords, const std::filesystem::path& store);

}  // namespace ringmarch::python
