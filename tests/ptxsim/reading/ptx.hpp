#pragma once

/// PTX as it is written: text into variables and statements, with no meaning given to them yet.

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ptxsim/base.hpp"

namespace ptxsim {

enum class Space : u8 { generic, global, shared, local, param };

/// Constant memory counts as global.
std::optional<Space> space_named(std::string_view name);

/// 32 for "u32", 1 for "pred", and 0 for what is no type.
u32 bits_of_type(std::string_view name);

/// A register, a symbol or a number.
struct Term {
    std::string name;       ///< Empty for a number. A register's includes its scope.
    u32 register_bits = 0;  ///< 0 unless it is a declared register.
    u64 number = 0;
    bool negated = false;
};

/// `a`, `[a+4]`, `{a, b}` or `a|b`.
struct Operand {
    std::vector<Term> terms;
    u64 offset = 0;
};

struct Statement {
    int line = 0;
    std::string_view text;
    std::optional<Term> guard;
    std::string_view opcode;
    std::vector<std::string_view> modifiers;
    std::vector<Operand> operands;
};

struct Variable {
    Space space = Space::generic;
    std::string_view name;
    u32 alignment = 0;
    u32 element_bytes = 0;
    u32 bytes = 0;  ///< 0 for the dynamic shared array.
    std::vector<u64> initial;
    mutable u64 address = 0;  ///< Of a global variable, once a kernel has used it.
};

struct Entry {
    std::vector<Variable> variables;  ///< Parameters first.
    std::vector<Statement> statements;
    std::map<std::string_view, u32> labels;
    u32 most_threads = limit::block_threads;
};

struct Module {
    std::string_view text;
    int architecture = 0;
    std::vector<Variable> variables;
    std::map<std::string_view, Entry> entries;
};

/// The result points into `text`.
Module parse_ptx(std::string_view text);

/// Names a line of the PTX and, if it was compiled with `-lineinfo`, the source line that it came from.
std::string whereabouts(const Module& module, int line);

}  // namespace ptxsim
