#pragma once

/// What the three families of instructions use to read a statement.

#include <type_traits>

#include "ptxsim/reading/kernel.hpp"

namespace ptxsim {

struct Type {
    u32 bits;
    char letter;  ///< b, s, u or f; p for a predicate.
};

class Decoder {
  public:
    Decoder(const Module& module, const Entry& entry, Kernel& kernel);

    Instruction decode(const Statement& statement);

    [[nodiscard]] bool is(std::string_view opcode) const { return out.statement->opcode == opcode; }
    [[nodiscard]] const Operand& operand(std::size_t index) const;
    [[noreturn]] void reject(std::string_view why = "unknown instruction") const;

    // Each removes a modifier. One that nothing has taken makes the instruction unknown.
    bool take(std::string_view modifier);
    Type take_type();
    Space take_space();

    /// Marks the term as used. An unused one makes the instruction unknown.
    RowIndex row(const Term& term, u32 bits);
    RowIndex row(std::size_t index, u32 bits) { return row(operand(index).terms[0], bits); }
    /// For a predicate that may be written `!p`.
    RowIndex predicate_row(std::size_t index);

    /// Calls `visit` with a value of the C++ type for an integer type of at least `LeastBits`.
    template <u32 LeastBits = 16, class Visit>
    void with_integer(Type type, const Visit& visit) const {
        if (type.letter == 'f') reject("floating point is not supported");
        const auto with_sign = [&]<class T>(T) { type.letter == 's' ? visit(std::make_signed_t<T>{}) : visit(T{}); };
        if (type.bits == 64) return with_sign(u64{});
        if (type.bits == 32 || type.bits == 1) return with_sign(u32{});
        if constexpr (LeastBits <= 16) {
            if (type.bits == 16) return with_sign(u16{});
        }
        if constexpr (LeastBits <= 8) return with_sign(u8{});
        reject();
    }

    Instruction out;

  private:
    bool decode_flow();
    void lay_out(const Variable& variable);
    u64 address_of(const std::string& symbol) const;

    const Module& module_;
    const Entry& entry_;
    Kernel& kernel_;
    std::map<std::string, RowIndex> rows_;
    std::map<std::string_view, u64> offsets_;
    std::vector<std::string_view> modifiers_;
    std::size_t unused_terms_ = 0;
};

// Each returns false if the opcode is not one of its family.
bool decode_arithmetic(Decoder& decoder);
bool decode_access(Decoder& decoder);
bool decode_meeting(Decoder& decoder);

}  // namespace ptxsim
