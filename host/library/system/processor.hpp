#pragma once

#include <string>

namespace ringmarch::detail {

/// The cores that this process may keep busy, by its affinity and its container's quota. If it is one of
/// several `processes` on the node, it gets at most an equal share.
int allowed_threads(int processes = 1);

std::string processor_name();

}  // namespace ringmarch::detail
