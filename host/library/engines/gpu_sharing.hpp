#pragma once

#include <string>
#include <vector>

namespace ringmarch::detail {

/// The GPUs that rank `own` uses, given those that each rank of its node may use. Every rank works out the same
/// division: each GPU goes to one rank that sees it, and a rank that is left with none shares one.
std::vector<std::string> gpus_of_rank(const std::vector<std::vector<std::string>>& seen_by_rank, std::size_t own);

}  // namespace ringmarch::detail
