#pragma once

/// Stands in for `cuda/platform/device_platform.cuh`, so that g++ compiles the step kernels unchanged.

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
// Inlined whole, the kernels take a sanitizer minutes to compile.
#undef __forceinline__
#define __forceinline__ inline
#define RINGMARCH_INLINE inline
#define RINGMARCH_LAMBDA

inline int __syncthreads_or(bool vote) { return emulator::sync_block(vote) ? 1 : 0; }
inline void __syncthreads() { emulator::sync_block(false); }
inline void __syncwarp() { emulator::sync_warp(); }
inline unsigned __shfl_sync(unsigned /*mask*/, unsigned value, int lane) { return emulator::exchange(value).at(lane); }
inline unsigned __shfl_up_sync(unsigned /*mask*/, unsigned value, unsigned distance) {
    const unsigned lane = threadIdx.x % emulator::warp_size;
    return emulator::exchange(value).at(lane >= distance ? lane - distance : lane);
}
inline unsigned __ballot_sync(unsigned /*mask*/, bool vote) {
    unsigned ballot = 0;
    for (unsigned lane = 0; const unsigned own : emulator::exchange(vote ? 1 : 0)) ballot |= own << lane++;
    return ballot;
}
inline int __any_sync(unsigned mask, bool vote) { return __ballot_sync(mask, vote) != 0 ? 1 : 0; }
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
template <class Count>
Count atomicAdd(Count* word, std::type_identity_t<Count> value) {
    return std::atomic_ref(*word).fetch_add(value, std::memory_order_relaxed);
}
inline void atomicMin(unsigned* word, unsigned value) {
    const std::atomic_ref shared(*word);
    shared.store(std::min(shared.load(std::memory_order_relaxed), value), std::memory_order_relaxed);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming)

namespace ringmarch::detail {

/// The larger variants only repeat the same lines, and are slow to compile under a sanitizer.
inline constexpr int most_fixed_tracks = 3;

inline std::uint32_t* shared_words() { return emulator::shared_memory(); }

inline std::uint32_t warp_total(std::uint32_t value) {
    std::uint32_t total = 0;
    for (const unsigned own : emulator::exchange(value)) total += own;
    return total;
}

inline void store_relaxed(std::uint32_t& word, std::uint32_t value) {
    std::atomic_ref(word).store(value, std::memory_order_relaxed);
}

}  // namespace ringmarch::detail
