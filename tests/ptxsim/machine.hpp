#pragma once

/// The GPUs that the stand-in runtime shows, the trouble staged on them, and what was done with them.

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "ptxsim/base.hpp"

namespace ptxsim {

inline constexpr u64 never = ~u64{0};

struct Device {
    u8 slot = 0;  ///< Its place in the node, which makes its UUID and PCI address.
    u32 multiprocessors = 1;
    u32 block_shared = limit::block_shared;
    u64 memory_bytes = u64{2} << 30;
    u64 foreign_bytes = 0;  ///< Held by other processes.
    int reported_architecture = limit::architecture;
    int loading_error = 0;        ///< Of every kernel.
    u64 failing_launch = never;   ///< From this launch on, counted from 0, every call on the device fails.
    u64 flipping_launch = never;  ///< From this launch on, results come back with a wrong bit.

    u64 launches = 0;
    u64 used_bytes = 0;
    u64 refused_allocations = 0;

    [[nodiscard]] u64 free_bytes() const { return memory_bytes - std::min(memory_bytes, used_bytes + foreign_bytes); }
};

/// How often the host waited for a GPU.
struct Waits {
    u64 sleeping = 0;
    u64 spinning = 0;  ///< With CUDA's default settings, these keep a core busy.
    u64 frees = 0;     ///< Each waits for all streams of its device.
};

struct Machine {
    int driver = 0;
    std::vector<Device> devices;  ///< The visible ones.
    u32 blocks = 0;               ///< The most that are resident on a multiprocessor.
    u64 cycles = 0;               ///< What a warp's clock gains an instruction.
    u64 seed = 0;
    bool races = true;
    bool sliced = false;  ///< The devices are MIG slices of one card.
    bool sticky = false;  ///< Once one device has failed, every call of the process fails.
    std::string counts_file;
    u64 failing_call = never;                  ///< Counted from 0.
    std::function<void(Device&)> before_call;  ///< With the current device. It stands for other processes.
    /// May spoil what has arrived, on the device or, if it `downloads`, on the host.
    std::function<void(const Device&, bool downloads, std::span<std::byte> copy)> after_copy;

    u64 calls = 0;
    Waits waits;

    [[nodiscard]] bool has_lost_cuda() const {
        return sticky &&
               std::ranges::any_of(devices, [](const Device& one) { return one.launches >= one.failing_launch; });
    }
};

/// As the environment describes it; see docs/interpreter.md.
Machine described_machine();

/// At first the described one. Change it only while no engine is at work.
Machine& machine();

}  // namespace ptxsim
