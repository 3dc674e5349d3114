#pragma once

#include "engines/gpu.hpp"
#include "system/processor.hpp"

namespace ringmarch::detail {

/// Whether the tests must fail where they would make do without a GPU.
inline bool gpu_is_required() {
    const std::string_view value = environment_text("RINGMARCH_REQUIRE_GPU");
    return !value.empty() && value != "0";
}

}  // namespace ringmarch::detail
