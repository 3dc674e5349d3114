// Instructions in which each lane works on its own registers.

#include <algorithm>
#include <functional>
#include <utility>

#include "ptxsim/execution/memory.hpp"
#include "ptxsim/execution/warp.hpp"
#include "ptxsim/reading/decoder.hpp"

namespace ptxsim {
namespace {

template <class T>
constexpr u32 bits_in = 8 * sizeof(T);

/// Twice as wide as `T`, with the same sign.
template <class T>
using Double = std::conditional_t<
    std::is_signed_v<T>,
    std::conditional_t<sizeof(T) == 2, std::int32_t, std::conditional_t<sizeof(T) == 4, std::int64_t, __int128_t>>,
    std::conditional_t<sizeof(T) == 2, u32, std::conditional_t<sizeof(T) == 4, u64, __uint128_t>>>;

template <class Function, class Result, class... Sources, std::size_t... Index>
void apply(const Instruction& in, Warp& warp, Mask lanes, std::index_sequence<Index...>) {
    const std::tuple rows{warp.row<Sources>(in.rows[Index + 1])...};
    warp.set<Result>(in.rows[0], lanes,
                     [&](u32 lane) { return Function{}(static_cast<Sources>(std::get<Index>(rows)[lane])...); });
}

/// The first operand takes the function of the others. It is also called on the garbage of idle lanes.
template <class Result, class... Sources, class Function>
void compute(Decoder& decoder, Function) {
    std::size_t index = 0;
    for (const u32 bits : {bits_in<Result>, bits_in<Sources>...}) {
        decoder.out.rows[index] = decoder.row(index, bits);
        ++index;
    }
    decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
        apply<Function, Result, Sources...>(in, warp, lanes, std::index_sequence_for<Sources...>{});
    };
}

template <class Function>
void unary(Decoder& decoder, Function function) {
    decoder.with_integer(decoder.take_type(), [&]<class T>(T) { compute<T, T>(decoder, function); });
}

template <class Function>
void binary(Decoder& decoder, Function function) {
    decoder.with_integer(decoder.take_type(), [&]<class T>(T) { compute<T, T, T>(decoder, function); });
}

template <class Function>
void comparison(Decoder& decoder, Function function) {
    decoder.with_integer(decoder.take_type(), [&]<class T>(T) { compute<u32, T, T>(decoder, function); });
}

template <class Function>
void shift(Decoder& decoder, Function function) {
    decoder.with_integer(decoder.take_type(), [&]<class T>(T) { compute<T, T, u32>(decoder, function); });
}

template <class Function>
void bit_count(Decoder& decoder, Function function) {
    decoder.with_integer<32>(decoder.take_type(),
                             [&]<class T>(T) { compute<u32, std::make_unsigned_t<T>>(decoder, function); });
}

void require_b32(Decoder& decoder) {
    if (!decoder.take("b32")) decoder.reject();
}

template <class Result, class T, class Product>
void multiply_by(Decoder& decoder, Product product) {
    if (decoder.is("mul")) return compute<Result, T, T>(decoder, product);
    compute<Result, T, T, Result>(decoder, [](T a, T b, Result c) { return Product{}(a, b) + c; });
}

void multiply(Decoder& decoder) {
    decoder.out.kind = Kind::multiply;
    decoder.with_integer(decoder.take_type(), [&]<class T>(T) {
        if (decoder.take("lo")) return multiply_by<T, T>(decoder, std::multiplies{});
        if (decoder.take("hi"))
            return multiply_by<T, T>(decoder, [](T a, T b) { return static_cast<T>(Double<T>{a} * b >> bits_in<T>); });
        if constexpr (sizeof(T) < 8) {
            if (decoder.take("wide"))
                return multiply_by<Double<T>, T>(decoder, [](T a, T b) { return Double<T>{a} * b; });
        }
        decoder.reject();
    });
}

/// PTX leaves the result of a division by zero open.
void divide(Decoder& decoder) {
    decoder.out.kind = Kind::divide;
    const auto quotient = []<class T>(T a, T b) -> T {
        if (b == 0) return static_cast<T>(-1);
        return static_cast<T>(std::is_signed_v<T> && b == static_cast<T>(-1) ? 0 - a : a / b);
    };
    if (decoder.is("div")) return binary(decoder, quotient);
    binary(decoder, [](auto a, auto b) { return a - decltype(quotient){}(a, b) * b; });
}

void compare(Decoder& decoder) {
    if (decoder.take("eq")) return comparison(decoder, std::equal_to{});
    if (decoder.take("ne")) return comparison(decoder, std::not_equal_to{});
    if (decoder.take("lt") || decoder.take("lo")) return comparison(decoder, std::less{});
    if (decoder.take("le") || decoder.take("ls")) return comparison(decoder, std::less_equal{});
    if (decoder.take("gt") || decoder.take("hi")) return comparison(decoder, std::greater{});
    if (decoder.take("ge") || decoder.take("hs")) return comparison(decoder, std::greater_equal{});
    decoder.reject();
}

/// `mov` between a register and `{low, high}`.
template <class Half>
void move_halves(Decoder& decoder, bool packs) {
    using Whole = Double<Half>;
    const std::vector<Term>& halves = decoder.operand(packs ? 1 : 0).terms;
    decoder.out.rows = {decoder.row(packs ? 0 : 1, bits_in<Whole>), decoder.row(halves[0], bits_in<Half>),
                        decoder.row(halves[1], bits_in<Half>)};
    if (packs) {
        decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
            const auto pack = [](Half low, Half high) { return low | Whole{high} << bits_in<Half>; };
            apply<decltype(pack), Whole, Half, Half>(in, warp, lanes, std::make_index_sequence<2>{});
        };
        return;
    }
    decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
        const Whole* whole = warp.row<Whole>(in.rows[0]);
        warp.set<Half>(in.rows[1], lanes, [&](u32 lane) { return whole[lane]; });
        warp.set<Half>(in.rows[2], lanes, [&](u32 lane) { return whole[lane] >> bits_in<Half>; });
    };
}

void move(Decoder& decoder) {
    decoder.out.kind = Kind::move;
    const Type type{decoder.take_type().bits, 'b'};
    if (const bool packs = decoder.operand(1).terms.size() == 2; packs || decoder.operand(0).terms.size() == 2) {
        if (type.bits < 32) decoder.reject();
        return type.bits == 64 ? move_halves<u32>(decoder, packs) : move_halves<u16>(decoder, packs);
    }
    decoder.with_integer(type, [&]<class T>(T) {
        compute<T, T>(decoder, [](T a) { return a; });
        if (!decoder.operand(1).terms[0].name.starts_with("%clock")) return;
        decoder.out.execute = [](Instruction& in, Warp& warp, Mask lanes) {
            const u64 now = warp.block->first_cycle + warp.issued * machine().cycles;
            warp.set<T>(in.rows[0], lanes, [&](u32) { return now; });
        };
    });
}

/// The registers may be wider than the types.
void convert(Decoder& decoder) {
    decoder.out.kind = Kind::move;
    const Type to = decoder.take_type();
    decoder.with_integer<8>(decoder.take_type(), [&]<class From>(From) {
        decoder.with_integer<8>(to, [&]<class To>(To) {
            const auto cast = [](auto value) { return static_cast<To>(static_cast<From>(value)); };
            decoder.operand(1).terms[0].register_bits == 64 ? compute<To, u64>(decoder, cast)
                                                            : compute<To, Cell<From>>(decoder, cast);
        });
    });
}

template <Space Named>
void convert_address_of(Decoder& decoder) {
    if (decoder.take("to")) return compute<u64, u64>(decoder, [](u64 a) { return a - window_of(Named); });
    compute<u64, u64>(decoder, [](u64 a) { return a + window_of(Named); });
}

void convert_address(Decoder& decoder) {
    decoder.out.kind = Kind::move;
    if (!decoder.take("u64")) decoder.reject();
    switch (decoder.take_space()) {
        case Space::global: return convert_address_of<Space::global>(decoder);
        case Space::shared: return convert_address_of<Space::shared>(decoder);
        case Space::local: return convert_address_of<Space::local>(decoder);
        case Space::param: return convert_address_of<Space::param>(decoder);
        default: decoder.reject();
    }
}

void funnel_shift(Decoder& decoder) {
    require_b32(decoder);
    const auto with_amount = [&]<class Amount>(Amount) {
        if (decoder.take("l"))
            return compute<u32, u32, u32, u32>(decoder,
                                               [](u32 a, u64 b, u32 c) { return (b << 32 | a) << Amount{}(c) >> 32; });
        if (decoder.take("r"))
            return compute<u32, u32, u32, u32>(decoder,
                                               [](u32 a, u64 b, u32 c) { return (b << 32 | a) >> Amount{}(c); });
        decoder.reject();
    };
    if (decoder.take("wrap")) return with_amount([](u32 amount) { return amount % 32; });
    if (decoder.take("clamp")) return with_amount([](u32 amount) { return std::min(amount, 32U); });
    decoder.reject();
}

constexpr auto shift_left = []<class T>(T a, u32 amount) {
    return amount < bits_in<T> ? static_cast<T>(a << amount) : T{0};
};

constexpr auto shift_right = []<class T>(T a, u32 amount) {
    return std::is_signed_v<T> || amount < bits_in<T> ? static_cast<T>(a >> std::min(amount, bits_in<T> - 1)) : T{0};
};

constexpr auto extract_field = []<class T>(T a, u32 position, u32 length) {
    const u32 spare = bits_in<T> - std::min(length & 0xFF, bits_in<T>);
    return shift_right(shift_left(shift_right(a, position & 0xFF), spare), spare);
};

constexpr auto insert_field = []<class T>(T field, T base, u32 position, u32 length) {
    const T place = shift_left(static_cast<T>(~shift_left(static_cast<T>(-1), length & 0xFF)), position & 0xFF);
    return (shift_left(field, position & 0xFF) & place) | (base & ~place);
};

constexpr auto reverse_bits = []<class T>(T a) {
    using Bits = std::make_unsigned_t<T>;
    auto bits = static_cast<Bits>(a);
    for (u32 width = 1; width < bits_in<T>; width *= 2) {
        const auto lower = static_cast<Bits>(static_cast<Bits>(-1) / ((Bits{1} << width) + 1));
        bits = static_cast<Bits>((bits & lower) << width | (bits >> width & lower));
    }
    return bits;
};

constexpr auto permute_bytes = [](u32 a, u64 b, u32 selectors) {
    u32 result = 0;
    for (u32 place = 0; place < 4; ++place, selectors >>= 4) {
        const u32 byte = (b << 32 | a) >> (8 * (selectors & 7)) & 0xFF;
        result |= ((selectors & 8) != 0 ? (byte >> 7) * 0xFF : byte) << (8 * place);
    }
    return result;
};

constexpr auto look_up_logic = [](u32 a, u32 b, u32 c, u32 table) {
    u32 result = 0;
    for (u32 row = 0; row < 8; ++row) {
        result |= (0 - (table >> row & 1)) & (row & 4 ? a : ~a) & (row & 2 ? b : ~b) & (row & 1 ? c : ~c);
    }
    return result;
};

void find_top_bit(Decoder& decoder) {
    if (decoder.take("s32") || decoder.take("s64")) decoder.reject();
    if (decoder.take("shiftamt")) return bit_count(decoder, [](auto a) { return a == 0 ? -1 : std::countl_zero(a); });
    bit_count(decoder, [](auto a) { return std::bit_width(a) - 1; });
}

void select(Decoder& decoder) {
    decoder.with_integer(decoder.take_type(), [&]<class T>(T) {
        compute<T, T, T, u32>(decoder, [](T a, T b, u32 p) { return (p & 1) != 0 ? a : b; });
    });
}

const std::map<std::string_view, void (*)(Decoder&)>& arithmetic_opcodes() {
    static const std::map<std::string_view, void (*)(Decoder&)> all{
        {"add", [](Decoder& decoder) { binary(decoder, std::plus{}); }},
        {"sub", [](Decoder& decoder) { binary(decoder, std::minus{}); }},
        {"and", [](Decoder& decoder) { binary(decoder, std::bit_and{}); }},
        {"or", [](Decoder& decoder) { binary(decoder, std::bit_or{}); }},
        {"xor", [](Decoder& decoder) { binary(decoder, std::bit_xor{}); }},
        {"min", [](Decoder& decoder) { binary(decoder, [](auto a, auto b) { return a < b ? a : b; }); }},
        {"max", [](Decoder& decoder) { binary(decoder, [](auto a, auto b) { return a > b ? a : b; }); }},
        {"not", [](Decoder& decoder) { unary(decoder, std::bit_not{}); }},
        {"neg", [](Decoder& decoder) { unary(decoder, std::negate{}); }},
        {"abs", [](Decoder& decoder) { unary(decoder, [](auto a) { return std::cmp_less(a, 0) ? 0 - a : a; }); }},
        {"brev", [](Decoder& decoder) { unary(decoder, reverse_bits); }},
        {"shl", [](Decoder& decoder) { shift(decoder, shift_left); }},
        {"shr", [](Decoder& decoder) { shift(decoder, shift_right); }},
        {"popc", [](Decoder& decoder) { bit_count(decoder, [](auto a) { return std::popcount(a); }); }},
        {"clz", [](Decoder& decoder) { bit_count(decoder, [](auto a) { return std::countl_zero(a); }); }},
        {"bfe",
         [](Decoder& decoder) {
             decoder.with_integer<32>(decoder.take_type(),
                                      [&]<class T>(T) { compute<T, T, u32, u32>(decoder, extract_field); });
         }},
        {"bfi",
         [](Decoder& decoder) {
             decoder.with_integer<32>(decoder.take_type(),
                                      [&]<class T>(T) { compute<T, T, T, u32, u32>(decoder, insert_field); });
         }},
        {"prmt", [](Decoder& decoder) { require_b32(decoder), compute<u32, u32, u32, u32>(decoder, permute_bytes); }},
        {"lop3",
         [](Decoder& decoder) { require_b32(decoder), compute<u32, u32, u32, u32, u32>(decoder, look_up_logic); }},
        {"bfind", find_top_bit},
        {"shf", funnel_shift},
        {"mul", multiply},
        {"mad", multiply},
        {"div", divide},
        {"rem", divide},
        {"setp", compare},
        {"selp", select},
        {"mov", move},
        {"cvt", convert},
        {"cvta", convert_address},
    };
    return all;
}

}  // namespace

bool decode_arithmetic(Decoder& decoder) {
    const auto found = arithmetic_opcodes().find(decoder.out.statement->opcode);
    if (found != arithmetic_opcodes().end()) found->second(decoder);
    return found != arithmetic_opcodes().end();
}

}  // namespace ptxsim
