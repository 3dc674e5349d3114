#pragma once

/// The state of a running block and its warps.

#include "ptxsim/execution/races.hpp"
#include "ptxsim/machine.hpp"
#include "ptxsim/reading/kernel.hpp"

namespace ptxsim {

struct Block;

struct alignas(64) Row {
    std::array<u32, warp_size> lanes;
};

/// How the registers hold a `T`.
template <class T>
using Cell = std::conditional_t<sizeof(T) == 8, u64, u32>;

inline constexpr std::array<Mask, warp_size> lane_bits = [] {
    std::array<Mask, warp_size> bits{};
    for (u32 lane = 0; lane < warp_size; ++lane) bits[lane] = Mask{1} << lane;
    return bits;
}();

/// Lanes that run together until `join`. Lanes that a later path of the warp also holds have yet to come to `pc`.
struct Path {
    u32 pc;
    u32 join;
    Mask lanes;
    bool waiting = false;  ///< For other threads, at the meeting at `pc`.
};

struct Warp {
    Block* block = nullptr;
    u32 index = 0;
    Mask alive = 0;
    u64 issued = 0;
    std::vector<Path> paths;
    std::vector<Row> registers;
    std::vector<std::byte> local;

    template <class T = u32>
    Cell<T>* row(RowIndex at) {
        return reinterpret_cast<Cell<T>*>(&registers[at]);
    }

    /// Calls `value_of` for all lanes, so that it can be vectorised, and then keeps the results of `lanes`.
    template <class T, class Value>
    void set(RowIndex at, Mask lanes, const Value& value_of) {
        std::array<Cell<T>, warp_size> values;
        for (u32 lane = 0; lane < warp_size; ++lane) {
            // NOLINTNEXTLINE(bugprone-signed-char-misuse): a register holds a narrow value with its sign extended.
            values[lane] = static_cast<Cell<T>>(static_cast<T>(value_of(lane)));
        }
        Cell<T>* __restrict cells = row<T>(at);
        for (u32 lane = 0; lane < warp_size; ++lane) {
            const Cell<T> chosen = 0 - static_cast<Cell<T>>((lanes & lane_bits[lane]) != 0);
            cells[lane] = (values[lane] & chosen) | (cells[lane] & ~chosen);
        }
    }

    Mask lanes_where(RowIndex predicate, bool negated) {
        const u32* values = row(predicate);
        Mask lanes = 0;
        for (u32 lane = 0; lane < warp_size; ++lane) lanes |= lane_bits[lane] & (0 - (values[lane] & 1));
        return negated ? ~lanes : lanes;
    }

    /// Runs about `budget` instructions. Returns false if it could run none.
    bool run(u64 budget);
    /// The lanes that wait at a block's barrier.
    [[nodiscard]] Mask lanes_at_barrier() const;
    /// Executes the meeting at `pc` for all that wait there, and lets them go on.
    void pass_meeting(u32 pc);

    [[noreturn]] void fail(const Instruction& in, u32 lane, const std::string& what) const;

  private:
    bool choose_path();
    void follow_path(u64 until);
    void diverge(const Instruction& in, u32 pc, Mask taken);
    void retire(Mask lanes);
    void meet_in_warp(u32 pc);
};

struct Block {
    Kernel* kernel = nullptr;
    u64 index = 0;
    u64 first_cycle = 0;
    std::span<std::byte> parameters;
    std::vector<std::byte> shared;
    std::vector<Warp> warps;
    RaceFinder races;
    bool polled = false;  ///< It ends the turn, or a block would spin for as long as the one it waits for sleeps.
    // For a barrier that reduces a predicate.
    u32 voters = 0;
    u32 ayes = 0;
};

}  // namespace ptxsim
