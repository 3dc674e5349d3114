#pragma once

#include <string>
#include <utility>
#include <vector>

#include "text/json.hpp"

namespace ringmarch::detail {

/// The version, the stream, the store format, the CUDA architectures, MPI and the compiler.
Json build_facts();

/// The processor, its vector targets, the driver and each GPU, or why there is none.
Json machine_facts();

std::string facts_text(const Json& facts);

}  // namespace ringmarch::detail
