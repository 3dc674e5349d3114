#include "ptxsim/execution/launch.hpp"

#include <algorithm>
#include <cstring>

#include "ptxsim/execution/warp.hpp"

namespace ptxsim {
namespace {

u32 coordinate(const Extent& extent, u64 index, char axis) {
    return static_cast<u32>(axis == 'x'   ? index % extent.x
                            : axis == 'y' ? index / extent.x % extent.y
                                          : index / extent.x / extent.y);
}

u32 side(const Extent& extent, char axis) { return axis == 'x' ? extent.x : axis == 'y' ? extent.y : extent.z; }

u32 special_register(std::string_view name, const Launch& launch, const Warp& warp, u32 lane) {
    const Mask below = lane_bits[lane] - 1;
    if (name.starts_with("%tid.")) return coordinate(launch.block, warp.index * warp_size + lane, name.back());
    if (name.starts_with("%ctaid.")) return coordinate(launch.grid, warp.block->index, name.back());
    if (name.starts_with("%ntid.")) return side(launch.block, name.back());
    if (name.starts_with("%nctaid.")) return side(launch.grid, name.back());
    if (name == "%laneid") return lane;
    if (name == "%lanemask_lt") return below;
    if (name == "%lanemask_le") return below | lane_bits[lane];
    if (name == "%lanemask_ge") return ~below;
    if (name == "%lanemask_gt") return ~(below | lane_bits[lane]);
    if (name == "%clock" || name == "%clock64") return 0;  // The instruction that reads these ignores the row.
    fault(warp.block->kernel->name, ": unknown special register ", name);
}

void equip(Block& block, const Launch& launch) {
    block.shared.resize(block.kernel->static_shared + launch.dynamic_shared);
    if (machine().races) block.races.resize(block.shared.size());
    block.warps.resize((launch.block.size() + warp_size - 1) / warp_size);
    for (u32 index = 0; Warp& warp : block.warps) {
        warp.block = &block;
        warp.index = index++;
        warp.registers.resize(block.kernel->rows);
        warp.local.resize(std::size_t{warp_size} * block.kernel->local_bytes);
        fill_with_garbage(std::as_writable_bytes(std::span(warp.registers)));
    }
}

void start(Block& block, const Launch& launch, u64 index) {
    block.index = index;
    block.races.block_barrier();
    fill_with_garbage(block.shared);
    for (Warp& warp : block.warps) {
        const u64 threads = std::min<u64>(warp_size, launch.block.size() - warp.index * warp_size);
        warp.alive = static_cast<Mask>((u64{1} << threads) - 1);
        warp.paths = {{0, static_cast<u32>(block.kernel->code.size()), warp.alive}};
        fill_with_garbage(warp.local);
        for (const Preset& preset : block.kernel->presets) {
            const auto value_of = [&](u32 lane) {
                return preset.special.empty() ? preset.number : special_register(preset.special, launch, warp, lane);
            };
            preset.wide ? warp.set<u64>(preset.row, ~Mask{0}, value_of) : warp.set<u32>(preset.row, ~Mask{0}, value_of);
        }
    }
}

bool is_running(const Block& block) {
    return std::ranges::any_of(block.warps, [](const Warp& warp) { return warp.alive != 0; });
}

/// For a block in which no warp can run.
void pass_barrier(Block& block) {
    const std::vector<Instruction>& code = block.kernel->code;
    block.voters = block.ayes = 0;
    std::optional<u32> barrier;
    for (Warp& warp : block.warps) {
        for (const Path& path : warp.paths) {
            if (!path.waiting) continue;
            const Instruction& in = code[path.pc];
            const auto lane = static_cast<u32>(std::countr_zero(path.lanes));
            if (warp.lanes_at_barrier() != warp.alive)
                warp.fail(in, lane, "deadlock: it waits for lanes that cannot come");
            if (barrier.value_or(path.pc) != path.pc)
                warp.fail(in, lane, "a block's threads wait at different barriers");
            barrier = path.pc;
            block.voters += std::popcount(path.lanes);
            if (in.rows[1] != no_row)
                block.ayes += std::popcount(path.lanes & warp.lanes_where(in.rows[1], in.source_negated));
        }
    }
    for (Warp& warp : block.warps) {
        if (warp.alive != 0) warp.pass_meeting(barrier.value());
    }
    block.races.block_barrier();
}

void take_turn(Block& block) {
    const std::size_t warps = block.warps.size();
    block.polled = false;
    for (u64 rounds = 1 + random_bits() % 64; rounds > 0 && is_running(block) && !block.polled; --rounds) {
        const u64 chance = random_bits();
        bool ran = false;
        for (std::size_t turn = 0; turn < warps; ++turn) {
            const std::size_t index = ((chance >> 32) + ((chance & 16) != 0 ? turn : warps - turn)) % warps;
            ran = block.warps[index].run(u64{1} << (chance & 15)) || ran;
        }
        if (!ran) pass_barrier(block);
    }
}

}  // namespace

std::string_view problem_with(const Kernel& kernel, const Launch& launch) {
    const auto& [grid, block, dynamic_shared] = launch;
    if (grid.size() == 0 || block.size() == 0) return "the grid or the block is empty";
    if (grid.x > limit::grid_width || std::max(grid.y, grid.z) > limit::grid_height) return "the grid is too large";
    if (block.size() > kernel.most_threads || block.z > limit::block_depth) return "the block is too large";
    return {};
}

u32 resident_blocks(const Kernel& kernel, u64 threads, u64 dynamic_shared) {
    if (threads == 0 || threads > kernel.most_threads) return 0;
    const u64 warps = (threads + warp_size - 1) / warp_size;
    const u64 shared = (kernel.static_shared + dynamic_shared + limit::reserved_shared + 127) / 128 * 128;
    return static_cast<u32>(std::min<u64>({limit::resident_threads / warp_size / warps, limit::resident_shared / shared,
                                           limit::resident_blocks, machine().blocks}));
}

void run_launch(Kernel& kernel, const Launch& launch, void** arguments, u32 multiprocessors) {
    static u64 cycle = (u64{1} << 32) - 1000;  // So that a clock cut to 32 bits goes wrong at once.
    ++kernel.launches;
    kernel.block_threads = launch.block.size();
    kernel.block_shared = kernel.static_shared + launch.dynamic_shared;
    std::vector<std::byte> parameters(kernel.parameter_bytes);
    for (const Parameter& parameter : kernel.parameters)
        std::memcpy(&parameters[parameter.offset], *arguments++, parameter.bytes);

    const u64 room = u64{multiprocessors} * resident_blocks(kernel, launch.block.size(), launch.dynamic_shared);
    std::vector<Block> blocks(std::min(room, launch.grid.size()));
    std::vector<Block*> running;
    u64 started = 0;
    for (Block& block : blocks) {
        block.kernel = &kernel;
        block.parameters = parameters;
        block.first_cycle = cycle;
        equip(block, launch);
        start(block, launch, started++);
        running.push_back(&block);
    }
    while (!running.empty()) {
        Block& block = *running[random_bits() % running.size()];
        take_turn(block);
        if (is_running(block)) continue;
        cycle = std::max(cycle, block.first_cycle + block.warps[0].issued * machine().cycles);
        if (started < launch.grid.size()) {
            start(block, launch, started++);
        } else {
            std::erase(running, &block);
        }
    }
}

}  // namespace ptxsim
