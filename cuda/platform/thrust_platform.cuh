#pragma once

#include <cuda_runtime.h>
#include <thrust/system/cuda/execution_policy.h>

namespace ringmarch::detail {

/// Like `device_platform.cuh`, the tests replace this header.
template <class Allocator>
auto thrust_policy(Allocator& scratch, cudaStream_t stream) {
    return thrust::cuda::par(scratch).on(stream);
}

}  // namespace ringmarch::detail
