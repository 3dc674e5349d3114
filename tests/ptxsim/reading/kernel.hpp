#pragma once

/// A kernel ready to run. Every operand, numbers and special registers too, is a row of the register file.

#include <array>

#include "ptxsim/reading/ptx.hpp"

namespace ptxsim {

struct Instruction;
struct Warp;

/// An index into a warp's registers. Values of up to 32 bits take one row, and wider ones two.
/// Of a predicate only the lowest bit counts.
using RowIndex = u32;
inline constexpr RowIndex no_row = ~RowIndex{0};

using Execute = void (*)(Instruction&, Warp&, Mask);

enum class Flow : u8 { plain, branch, exit, warp_meeting, block_meeting };

enum class Kind : u8 {
    alu,
    multiply,
    divide,
    move,
    branch,
    barrier,
    warp,
    param,
    shared_load,
    shared_store,
    shared_atomic,
    global,
    other
};
inline constexpr std::array kind_names{"integer_alu",   "multiply", "divide", "move",        "branch",
                                       "barrier",       "warp",     "param",  "shared_load", "shared_store",
                                       "shared_atomic", "global",   "other"};

struct Counts {
    u64 issues = 0;
    u64 lanes = 0;
    u64 bank_conflicts = 0;  ///< Passes through shared memory beyond the fewest that an access of this width needs.

    void operator+=(const Counts& more) {
        *this = {issues + more.issues, lanes + more.lanes, bank_conflicts + more.bank_conflicts};
    }
};

struct Access {
    Space space = Space::generic;
    RowIndex address = no_row;
    bool wide_address = false;
    bool polls = false;  ///< A load that may be waiting for another block's store.
    u8 elements = 1;
    u64 offset = 0;
};

struct Instruction {
    Execute execute = nullptr;
    std::array<RowIndex, 6> rows{};
    RowIndex guard = no_row;
    bool guard_negated = false;
    bool source_negated = false;
    Flow flow = Flow::plain;
    Kind kind = Kind::alu;
    Counts counts;
    u32 target = 0;             ///< Of a branch.
    u32 join = 0;               ///< Where a branch's two sides meet again.
    RowIndex members = no_row;  ///< The lanes that a warp meeting waits for.
    Access access;
    const Statement* statement = nullptr;
};

/// A row that is set before a warp starts: a special register, or if it has no name a number.
struct Preset {
    RowIndex row;
    std::string special;
    u64 number;
    bool wide;
};

struct Parameter {
    u32 offset;
    u32 bytes;
};

struct Kernel {
    std::string symbol;
    std::string name;
    const Module* module = nullptr;
    std::vector<Instruction> code;
    std::vector<Preset> presets;
    std::vector<Parameter> parameters;
    u32 rows = 0;
    u32 parameter_bytes = 0;
    u32 static_shared = 0;
    u32 local_bytes = 0;
    u32 most_threads = 0;
    u64 block_threads = 0;  ///< Of the last launch, as is the next.
    u64 block_shared = 0;
    u64 launches = 0;

    [[nodiscard]] Counts counts() const {
        Counts all;
        for (const Instruction& in : code) all += in.counts;
        return all;
    }
};

/// Faults on any instruction, modifier or operand that it does not know, whether or not it would ever run.
Kernel decode_kernel(const Module& module, const std::string& symbol);

/// Sets each instruction's `join` to its immediate post-dominator; `code.size()` stands for the exit.
void find_joins(std::vector<Instruction>& code);

/// Writes the JSON, and beside it each kernel's PTX.
void write_counts(const std::vector<const Kernel*>& kernels, const std::string& file);

}  // namespace ptxsim
