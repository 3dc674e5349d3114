// Built once for each vector target: HWY_BASELINE_TARGETS picks it and RINGMARCH_TARGET names it.
// Only the code between the two Highway markers uses the target's instructions, so everything that
// other files share must be included above them.

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <span>
#include <vector>

#include "engines/cpu/vector_target.hpp"

HWY_BEFORE_NAMESPACE();
#include "engines/cpu/lane_runner.hpp"
#include "engines/cpu/vector_philox.hpp"
HWY_AFTER_NAMESPACE();

namespace ringmarch::detail {

using HWY_NAMESPACE::VectorWord;

const VectorTarget RINGMARCH_TARGET{RINGMARCH_TARGET_NAME, lane_count<VectorWord>, run_lanes<VectorWord>,
                                    draw_only<VectorWord>};

}  // namespace ringmarch::detail
