// Built once for each vector target: HWY_BASELINE_TARGETS picks it and RINGMARCH_TARGET names it.
// Only the code between the two Highway markers uses the target's instructions, so everything that
// other files share must be included above them.

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "engines/cpu/step/planes.hpp"
#include "engines/cpu/vector_target.hpp"

HWY_BEFORE_NAMESPACE();
#include "engines/cpu/loops.hpp"
#include "engines/cpu/words/lane_orders.hpp"
#include "engines/cpu/words/vector_philox.hpp"
#include "engines/cpu/words/vector_reals.hpp"
HWY_AFTER_NAMESPACE();

namespace ringmarch::detail {

using HWY_NAMESPACE::VectorWord;

const VectorTarget RINGMARCH_TARGET{RINGMARCH_TARGET_NAME, lane_count<VectorWord>, loops_of<SideBySide, VectorWord>,
                                    loops_of<Spread, VectorWord>};

}  // namespace ringmarch::detail
