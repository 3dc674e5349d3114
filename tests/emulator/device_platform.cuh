#pragma once

/// Stands in for `cuda/platform/device_platform.cuh`, so that g++ compiles the kernels unchanged.

#include <cuda_runtime.h>
#include <curand_kernel.h>  // It declares threadIdx, so it must come before the macro.

#include <algorithm>
#include <atomic>
#include <cstdint>

#include "emulator/fibres.hpp"

// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming): these are CUDA's names.
#undef __launch_bounds__
#define __launch_bounds__(...)
#undef __grid_constant__
#define __grid_constant__
#define threadIdx (emulator::thread_index())
#define blockIdx (emulator::block_index())
#define blockDim (emulator::block_size())
#define RINGMARCH_DEVICE_CODE

inline void __syncthreads() { emulator::sync_block(); }
inline unsigned __ballot_sync(unsigned /*mask*/, bool vote) { return emulator::vote_in_warp(vote, true); }
inline int __any_sync(unsigned /*mask*/, bool vote) { return emulator::vote_in_warp(vote, false) != 0 ? 1 : 0; }
inline long long clock64() { return emulator::read_clock(); }
inline int __popc(unsigned word) { return __builtin_popcount(word); }
inline std::uint64_t __umul64hi(std::uint64_t a, std::uint64_t b) {
    return static_cast<std::uint64_t>((__uint128_t{a} * b) >> 64);
}

inline unsigned __brev(unsigned word) {
    word = ((word & 0x55555555U) << 1) | ((word >> 1) & 0x55555555U);
    word = ((word & 0x33333333U) << 2) | ((word >> 2) & 0x33333333U);
    return __builtin_bswap32(((word & 0x0F0F0F0FU) << 4) | ((word >> 4) & 0x0F0F0F0FU));
}

// Relaxed, as on a GPU: they must not order anything in ThreadSanitizer's eyes.
inline unsigned atomicAdd(unsigned* word, unsigned value) {
    return std::atomic_ref(*word).fetch_add(value, std::memory_order_relaxed);
}
inline unsigned atomicOr(unsigned* word, unsigned value) {
    return std::atomic_ref(*word).fetch_or(value, std::memory_order_relaxed);
}
inline void atomicMin(unsigned* word, unsigned value) {
    const std::atomic_ref shared(*word);
    shared.store(std::min(shared.load(std::memory_order_relaxed), value), std::memory_order_relaxed);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace ringmarch::detail {

template <class... Parameters, class... Arguments>
cudaError_t launch(void (*kernel)(Parameters...), unsigned blocks, unsigned threads, std::size_t shared_bytes,
                   cudaStream_t stream, const Arguments&... arguments) {
    return emulator::launch(reinterpret_cast<const void*>(kernel), {blocks, threads, shared_bytes}, stream,
                            [&] { kernel(arguments...); });
}

inline std::uint32_t* shared_words() { return emulator::shared_memory(); }

}  // namespace ringmarch::detail
