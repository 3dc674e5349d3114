#pragma once

#include <filesystem>

#include "front/configured.hpp"

namespace ringmarch::detail {

/// What `run STORE` asks for: all the points of the store, as the `flags` change them. With a table among the flags,
/// the store only fills that table's gaps. The result has no `settings` yet. Throws `InputError`.
Configured going_on_with(const std::filesystem::path& store, const Settings& flags);

}  // namespace ringmarch::detail
