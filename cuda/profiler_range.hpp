#pragma once

// Some installs of the toolkit leave NVTX out.
#if __has_include(<nvtx3/nvToolsExt.h>)
#include <nvtx3/nvToolsExt.h>
#define RINGMARCH_NVTX(call) call
#else
#define RINGMARCH_NVTX(call)
#endif

namespace ringmarch::detail {

/// Names what this thread does until the end of the scope, for Nsight. Without a profiler it costs next to nothing.
class ProfilerRange {
  public:
    explicit ProfilerRange([[maybe_unused]] const char* name) { RINGMARCH_NVTX(nvtxRangePushA(name)); }
    ProfilerRange(const ProfilerRange&) = delete;
    ProfilerRange& operator=(const ProfilerRange&) = delete;
    ~ProfilerRange() { RINGMARCH_NVTX(nvtxRangePop()); }
};

}  // namespace ringmarch::detail
