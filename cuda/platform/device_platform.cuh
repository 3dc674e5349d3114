#pragma once

/// The few things that only nvcc understands. The tests put their own version of this header first on the
/// include path, and then run all the other files of `cuda/` unchanged on the CPU.

#include <cuda_runtime.h>

#include <cstddef>
#include <cstdint>

namespace ringmarch::detail {

template <class... Parameters, class... Arguments>
cudaError_t launch(void (*kernel)(Parameters...), unsigned blocks, unsigned threads, std::size_t shared_bytes,
                   cudaStream_t stream, const Arguments&... arguments) {
    kernel<<<blocks, threads, shared_bytes, stream>>>(arguments...);
    return cudaGetLastError();
}

__device__ __forceinline__ std::uint32_t* shared_words() {
    extern __shared__ __align__(16) std::uint32_t words[];
    return words;
}

}  // namespace ringmarch::detail
