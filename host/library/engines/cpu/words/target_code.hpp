#pragma once

/// Only the code between these two markers uses a vector target's instructions. The build picks the target, and names
/// it in `RINGMARCH_VECTORS`, which is also the namespace that keeps its types apart from those of other targets.

#include <hwy/highway.h>

#ifdef RINGMARCH_GFNI
// Not Highway's own target for these processors, which in release 1.0.3 lacks GFNI and asks for more than Zen 4 has.
#define RINGMARCH_BEGIN_TARGET_CODE() HWY_PUSH_ATTRIBUTES(HWY_TARGET_STR ",gfni,avx512vpopcntdq") static_assert(true)
#else
#define RINGMARCH_BEGIN_TARGET_CODE() HWY_BEFORE_NAMESPACE()
#endif
#define RINGMARCH_END_TARGET_CODE() HWY_AFTER_NAMESPACE()
