#pragma once

/// Stands in for `cuda/platform/thrust_platform.cuh`: Thrust runs on its serial C++ system.

#include <cuda_runtime.h>
#include <thrust/system/cpp/execution_policy.h>

namespace ringmarch::detail {

template <class Allocator>
auto thrust_policy(Allocator& scratch, cudaStream_t /*stream*/) {
    return thrust::cpp::par(scratch);
}

}  // namespace ringmarch::detail
