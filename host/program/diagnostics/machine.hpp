#pragma once

#include <string>
#include <utility>
#include <vector>

namespace ringmarch::detail {

/// Labelled facts, in the order to show them.
using Facts = std::vector<std::pair<std::string, std::string>>;

/// The version, the stream, the store format, the CUDA architectures, MPI and the compiler.
Facts build_facts();

/// The processor, its vector targets, the driver and each GPU, or why there is none.
Facts machine_facts();

std::string facts_text(const Facts& facts);

}  // namespace ringmarch::detail
