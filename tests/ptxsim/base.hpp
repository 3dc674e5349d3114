#pragma once

/// What every part uses: lanes, faults, garbage and the limits of the imitated device.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <span>

namespace ptxsim {

using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using Mask = u32;  ///< A bit for each lane of a warp.

inline constexpr u32 warp_size = 32;

template <class Visit>
void each_lane(Mask lanes, const Visit& visit) {
    for (; lanes != 0; lanes &= lanes - 1) visit(static_cast<u32>(std::countr_zero(lanes)));
}

/// Compute capability 8.0, from the table of technical specifications in the CUDA programming guide.
namespace limit {
inline constexpr int architecture = 80;
inline constexpr u32 block_threads = 1024;
inline constexpr u32 block_depth = 64;
inline constexpr u32 grid_width = 0x7FFFFFFF;
inline constexpr u32 grid_height = 65535;
inline constexpr u32 resident_threads = 2048;
inline constexpr u32 resident_blocks = 32;
inline constexpr u32 default_shared = 48 << 10;
inline constexpr u32 block_shared = 163 << 10;
inline constexpr u32 resident_shared = 164 << 10;
inline constexpr u32 reserved_shared = 1 << 10;
inline constexpr u32 parameter_bytes = 32764;
inline constexpr u32 kilohertz = 1'410'000;
}  // namespace limit

u64 random_bits();
void fill_with_garbage(std::span<std::byte> bytes);

inline constexpr int fault_status = 70;

[[noreturn]] void stop();

/// Ends the process, so that no program can carry on past it.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fault(const Parts&... parts) {
    ((std::cerr << "ptxsim: FAULT: ") << ... << parts) << '\n';
    stop();
}

}  // namespace ptxsim
