#pragma once

#include <filesystem>

#include "ringmarch/settings.hpp"

namespace ringmarch::detail {

/// The settings that go on with the last run of a store, as a config would give them. They leave out what belongs to
/// the machine and the terminal. A start among the `options` spares looking for the store's own.
/// Throws `InputError` if the store does not tell.
Settings last_experiment_of(const std::filesystem::path& store, const Settings& options);

}  // namespace ringmarch::detail
