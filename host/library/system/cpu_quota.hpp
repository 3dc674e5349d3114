#pragma once

#include <optional>

namespace ringmarch::detail {

/// The tightest limit on processor time, in whole cores, of this process's control group and of those above it.
/// Both versions of Linux's control groups count.
std::optional<int> cpu_quota();

}  // namespace ringmarch::detail
