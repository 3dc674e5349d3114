// Built once for each vector target. Everything that other files share must be included above the target's code.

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
#include "engines/cpu/words/target_code.hpp"

RINGMARCH_BEGIN_TARGET_CODE();
#include "engines/cpu/loops.hpp"
#include "engines/cpu/words/vector_draws.hpp"
#include "engines/cpu/words/vector_word.hpp"
RINGMARCH_END_TARGET_CODE();

namespace ringmarch::detail {

using RINGMARCH_VECTORS::VectorWord;

const VectorTarget RINGMARCH_TARGET{RINGMARCH_TARGET_NAME, lane_count<VectorWord>, loops_of<SideBySide, VectorWord>,
                                    loops_of<Spread, VectorWord>};

}  // namespace ringmarch::detail
