#pragma once

/// The few things that only nvcc understands or can afford. With their own version of this header, the tests compile
/// the step kernels for the host's sanitizers.

#include <cuda_runtime.h>

#include <cstddef>
#include <cstdint>

namespace ringmarch::detail {

/// The packed kernel has a variant for each number of tracks up to this.
inline constexpr int most_fixed_tracks = 8;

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

/// Over all the lanes of a warp, for each of them.
__device__ __forceinline__ std::uint32_t warp_total(std::uint32_t value) {
#if __CUDA_ARCH__ >= 800
    return __reduce_add_sync(~0U, value);
#else
    for (int distance = 16; distance > 0; distance /= 2) value += __shfl_xor_sync(~0U, value, distance);
    return value;
#endif
}

/// Threads may do this to one word at the same time.
__device__ __forceinline__ void store_relaxed(std::uint32_t& word, std::uint32_t value) {
    static_cast<volatile std::uint32_t&>(word) = value;
}

}  // namespace ringmarch::detail
