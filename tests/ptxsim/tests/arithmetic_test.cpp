// Each instruction against its definition in the PTX manual, written out bit by bit where the interpreter is clever.

#include <gtest/gtest.h>

#include <functional>
#include <random>

#include "ptxsim/tests/run_ptx.hpp"

namespace ptxsim {
namespace {

using Definition = std::function<u64(u64, u64, u64)>;

std::vector<Operands> edges_and_noise() {
    const std::array<u64, 10> edges{0, 1, 7, 31, 32, 33, 0x7FFFFFFF, 0x80000000, 1ULL << 63, ~0ULL};
    std::vector<Operands> all;
    for (const u64 a : edges) {
        for (const u64 b : edges) {
            for (const u64 c : {0ULL, 5ULL, 32ULL, ~0ULL}) all.push_back({a, b, c});
        }
    }
    std::mt19937_64 random(1);
    while (all.size() < 1024) all.push_back({random(), random() >> (random() % 64), random() >> (random() % 64)});
    return all;
}

void expect_defined(const std::string& body, const Definition& definition) {
    for (const Operands& one : run_ptx(body, edges_and_noise())) {
        ASSERT_EQ(one.result, definition(one.a, one.b, one.c))
            << body << std::hex << " on " << one.a << ", " << one.b << ", " << one.c;
    }
}

/// For 32-bit operands and results.
void expect_narrow(const std::string& body, const std::function<u64(u32, u32, u32)>& definition) {
    expect_defined(body, [&](u64 a, u64 b, u64 c) { return u32(definition(u32(a), u32(b), u32(c))); });
}

std::int64_t as_signed(u32 word) { return static_cast<std::int32_t>(word); }
bool bit_of(u64 word, u64 index) { return index < 64 && (word >> index & 1) != 0; }

u32 from_bits(const std::function<bool(u32)>& bit) {
    u32 word = 0;
    for (u32 index = 0; index < 32; ++index) word |= u32{bit(index)} << index;
    return word;
}

u32 leading_zeros(u32 word) {
    u32 count = 0;
    while (count < 32 && !bit_of(word, 31 - count)) ++count;
    return count;
}

TEST(PtxArithmetic, AddsAndMultiplies) {
    expect_narrow("add.s32 %d, %a, %b;", [](u32 a, u32 b, u32) { return a + b; });
    expect_narrow("sub.s32 %d, %a, %b;", [](u32 a, u32 b, u32) { return a - b; });
    expect_narrow("neg.s32 %d, %a;", [](u32 a, u32, u32) { return 0 - a; });
    expect_narrow("abs.s32 %d, %a;", [](u32 a, u32, u32) { return std::abs(as_signed(a)); });
    expect_narrow("mad.lo.s32 %d, %a, %b, %c;", [](u32 a, u32 b, u32 c) { return a * b + c; });
    expect_narrow("mul.hi.u32 %d, %a, %b;", [](u64 a, u32 b, u32) { return a * b >> 32; });
    expect_narrow("mul.hi.s32 %d, %a, %b;", [](u32 a, u32 b, u32) { return as_signed(a) * as_signed(b) >> 32; });
    expect_defined("add.s64 %wd, %wa, %wb;", [](u64 a, u64 b, u64) { return a + b; });
    expect_defined("mul.lo.s64 %wd, %wa, %wb;", [](u64 a, u64 b, u64) { return a * b; });
    expect_defined("mul.hi.u64 %wd, %wa, %wb;", [](__uint128_t a, u64 b, u64) { return u64(a * b >> 64); });
    expect_defined("mul.wide.u32 %wd, %a, %b;", [](u64 a, u64 b, u64) { return u64{u32(a)} * u32(b); });
    expect_defined("mul.wide.s32 %wd, %a, %b;",
                   [](u64 a, u64 b, u64) { return as_signed(u32(a)) * as_signed(u32(b)); });
}

TEST(PtxArithmetic, Divides) {
    expect_narrow("or.b32 %b, %b, 1; div.u32 %d, %a, %b;", [](u32 a, u32 b, u32) { return a / (b | 1); });
    expect_narrow("or.b32 %b, %b, 1; rem.u32 %d, %a, %b;", [](u32 a, u32 b, u32) { return a % (b | 1); });
    expect_narrow("or.b32 %b, %b, 1; div.s32 %d, %a, %b;",
                  [](u32 a, u32 b, u32) { return as_signed(a) / as_signed(b | 1); });
    expect_defined("or.b64 %wb, %wb, 1; div.u64 %wd, %wa, %wb;", [](u64 a, u64 b, u64) { return a / (b | 1); });
}

TEST(PtxArithmetic, ComparesAndSelects) {
    expect_narrow("setp.lt.u32 %p, %a, %b;", [](u32 a, u32 b, u32) { return a < b; });
    expect_narrow("setp.ge.s32 %p, %a, %b;", [](u32 a, u32 b, u32) { return as_signed(a) >= as_signed(b); });
    expect_narrow("min.u32 %d, %a, %b;", [](u32 a, u32 b, u32) { return std::min(a, b); });
    expect_narrow("max.s32 %d, %a, %b;", [](u32 a, u32 b, u32) { return std::max(as_signed(a), as_signed(b)); });
    expect_narrow("setp.eq.s32 %q, %c, 0; not.pred %q, %q; selp.b32 %d, %a, %b, %q;",
                  [](u32 a, u32 b, u32 c) { return c != 0 ? a : b; });
    expect_defined("setp.gt.u64 %p, %wa, %wb;", [](u64 a, u64 b, u64) { return a > b; });
}

TEST(PtxArithmetic, ShiftsClampTheirAmount) {
    expect_narrow("shl.b32 %d, %a, %b;", [](u32 a, u32 b, u32) { return b < 32 ? a << b : 0; });
    expect_narrow("shr.u32 %d, %a, %b;", [](u32 a, u32 b, u32) { return b < 32 ? a >> b : 0; });
    expect_narrow("shr.s32 %d, %a, %b;", [](u32 a, u32 b, u32) { return as_signed(a) >> std::min(b, 32U); });
    expect_defined("shr.u64 %wd, %wa, %b;", [](u64 a, u64 b, u64) { return u32(b) < 64 ? a >> u32(b) : 0; });
    expect_narrow("shf.r.wrap.b32 %d, %a, %b, %c;",
                  [](u64 a, u64 b, u32 c) { return b << (32 - c % 32) | a >> c % 32; });
    expect_narrow("shf.l.clamp.b32 %d, %a, %b, %c;",
                  [](u64 a, u64 b, u32 c) { return b << std::min(c, 32U) | a >> (32 - std::min(c, 32U)); });
}

TEST(PtxArithmetic, WorksOnBits) {
    expect_narrow("xor.b32 %d, %a, %b; and.b32 %d, %d, %c; not.b32 %d, %d;",
                  [](u32 a, u32 b, u32 c) { return ~((a ^ b) & c); });
    expect_narrow("lop3.b32 %d, %a, %b, %c, 0xCA;", [](u32 a, u32 b, u32 c) { return (a & b) | (~a & c); });
    expect_narrow("brev.b32 %d, %a;",
                  [](u32 a, u32, u32) { return from_bits([&](u32 at) { return bit_of(a, 31 - at); }); });
    expect_narrow("clz.b32 %d, %a;", [](u32 a, u32, u32) { return leading_zeros(a); });
    expect_narrow("bfind.u32 %d, %a;", [](u32 a, u32, u32) { return 31 - leading_zeros(a); });
    expect_narrow("bfind.shiftamt.u32 %d, %a;", [](u32 a, u32, u32) { return a == 0 ? ~0U : leading_zeros(a); });
    expect_narrow("popc.b32 %d, %a;", [](u32 a, u32, u32) {
        u32 count = 0;
        for (; a != 0; a >>= 1) count += a & 1;
        return count;
    });
    expect_narrow("bfe.u32 %d, %a, %b, %c;", [](u32 a, u32 b, u32 c) {
        return from_bits([&](u32 at) { return at < (c & 0xFF) && bit_of(a, (b & 0xFF) + at); });
    });
    expect_narrow("bfi.b32 %d, %a, %b, %c, 9;", [](u32 a, u32 b, u32 c) {
        const u32 first = c & 0xFF;
        return from_bits([&](u32 at) { return at >= first && at < first + 9 ? bit_of(a, at - first) : bit_of(b, at); });
    });
    expect_narrow("prmt.b32 %d, %a, %b, %c;", [](u64 a, u64 b, u32 c) {
        return from_bits([&](u32 at) {
            const u32 selector = c >> (at / 8 * 4);
            return bit_of(b << 32 | a, (selector & 7) * 8 + (bit_of(selector, 3) ? 7 : at % 8));
        });
    });
}

TEST(PtxArithmetic, Converts) {
    expect_defined("cvt.s64.s32 %wd, %a;", [](u64 a, u64, u64) { return as_signed(u32(a)); });
    expect_defined("cvt.u32.u64 %d, %wa;", [](u64 a, u64, u64) { return u32(a); });
    expect_narrow("cvt.s32.s8 %d, %a;", [](u32 a, u32, u32) { return bit_of(a, 7) ? a | ~0xFFU : a & 0xFF; });
    expect_defined("mov.b64 %wd, {%a, %b};", [](u64 a, u64 b, u64) { return b << 32 | u32(a); });
    expect_defined("mov.b64 {%b, %d}, %wa;", [](u64 a, u64, u64) { return a >> 32; });
}

}  // namespace
}  // namespace ptxsim
