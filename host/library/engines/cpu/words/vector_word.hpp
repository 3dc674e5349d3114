#pragma once

/// The operations of `rules/word.hpp` and `pair.hpp` on a Highway vector.
/// Include it once, between the markers of `target_code.hpp`.

#include <hwy/highway.h>

#include "engines/cpu/words/pair.hpp"

namespace ringmarch::detail::RINGMARCH_VECTORS {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<Word>;
using Vector = hn::Vec<Tag>;
using SignedTag = hn::RebindToSigned<Tag>;

struct VectorMask {
    mutable hn::Mask<Tag> lanes;
};

/// The alignment is spelled out for containers, which are compiled without the target's instructions.
struct alignas(sizeof(Vector)) VectorWord {
    mutable Vector lanes;  ///< GCC 12 keeps a constant struct in memory unless it has such a member.

#if HWY_TARGET == HWY_NEON
    /// Highway's NEON vectors have a constructor of their own, so `{}` alone would not make them zero.
    VectorWord() : lanes(hn::Zero(Tag())) {}
#else
    VectorWord() = default;
#endif
    RINGMARCH_INLINE explicit VectorWord(Word word) : lanes(hn::Set(Tag(), word)) {}
    RINGMARCH_INLINE explicit VectorWord(Vector vector) : lanes(vector) {}
};

RINGMARCH_INLINE VectorWord operator&(VectorWord a, VectorWord b) { return VectorWord(hn::And(a.lanes, b.lanes)); }
RINGMARCH_INLINE VectorWord operator|(VectorWord a, VectorWord b) { return VectorWord(hn::Or(a.lanes, b.lanes)); }
RINGMARCH_INLINE VectorWord operator^(VectorWord a, VectorWord b) { return VectorWord(hn::Xor(a.lanes, b.lanes)); }
RINGMARCH_INLINE VectorWord operator+(VectorWord a, VectorWord b) { return VectorWord(hn::Add(a.lanes, b.lanes)); }
RINGMARCH_INLINE VectorWord operator-(VectorWord a, VectorWord b) { return VectorWord(hn::Sub(a.lanes, b.lanes)); }
RINGMARCH_INLINE VectorWord operator*(VectorWord a, VectorWord b) { return VectorWord(hn::Mul(a.lanes, b.lanes)); }

/// Not `hn::Not`, which hides from the compiler that this can fold into the operation next to it.
RINGMARCH_INLINE VectorWord operator~(VectorWord word) { return word ^ VectorWord(all_cells); }

RINGMARCH_INLINE VectorWord operator<<(VectorWord word, int bits) {
    return VectorWord(hn::ShiftLeftSame(word.lanes, bits));
}
RINGMARCH_INLINE VectorWord operator>>(VectorWord word, int bits) {
    return VectorWord(hn::ShiftRightSame(word.lanes, bits));
}

// From AVX2 on, a shift by a vector of counts is one micro-operation and a shift by a run-time scalar may be two.
RINGMARCH_INLINE VectorWord operator<<(VectorWord word, Distance distance) {
    if constexpr (lane_count<VectorWord> < 8) return word << distance.bits;
    return VectorWord(hn::Shl(word.lanes, hn::Set(Tag(), static_cast<Word>(distance.bits))));
}
RINGMARCH_INLINE VectorWord operator>>(VectorWord word, Distance distance) {
    if constexpr (lane_count<VectorWord> < 8) return word >> distance.bits;
    return VectorWord(hn::Shr(word.lanes, hn::Set(Tag(), static_cast<Word>(distance.bits))));
}

RINGMARCH_INLINE VectorWord shift_up(VectorWord word, VectorWord bits) {
    return VectorWord(hn::Shl(word.lanes, bits.lanes));
}
RINGMARCH_INLINE VectorWord shift_down(VectorWord word, VectorWord bits) {
    return VectorWord(hn::Shr(word.lanes, bits.lanes));
}

RINGMARCH_INLINE VectorWord load(As<VectorWord> /*type*/, const Word* from) {
    return VectorWord(hn::LoadU(Tag(), from));
}
RINGMARCH_INLINE void store(VectorWord word, Word* to) { hn::StoreU(word.lanes, Tag(), to); }
RINGMARCH_INLINE VectorWord lane_numbers(As<VectorWord> /*type*/) { return VectorWord(hn::Iota(Tag(), 0)); }

// The next five are for spread trials, which plain words never run.
RINGMARCH_INLINE Word sum_of_lanes(VectorWord word) { return hn::GetLane(hn::SumOfLanes(Tag(), word.lanes)); }
RINGMARCH_INLINE VectorWord gather(const Word* from, VectorWord index) {
    return VectorWord(hn::GatherIndex(Tag(), from, hn::BitCast(SignedTag(), index.lanes)));
}
/// Lane i takes word 2i.
RINGMARCH_INLINE VectorWord load_even(As<VectorWord> /*type*/, const Word* from) {
    return VectorWord(hn::ConcatEven(Tag(), hn::LoadU(Tag(), from + lane_count<VectorWord>), hn::LoadU(Tag(), from)));
}
/// Lane i takes word i / 2.
RINGMARCH_INLINE VectorWord load_doubled(As<VectorWord> /*type*/, const Word* from) {
    const auto wide = hn::PromoteTo(hn::Repartition<std::uint64_t, Tag>(), hn::LoadU(hn::Half<Tag>(), from));
    return VectorWord(hn::DupEven(hn::BitCast(Tag(), wide)));
}
/// Lane after lane, with the four words of each together.
RINGMARCH_INLINE void store_interleaved(const Block<VectorWord>& block, Word* to) {
    hn::StoreInterleaved4(block[0].lanes, block[1].lanes, block[2].lanes, block[3].lanes, Tag(), to);
}

RINGMARCH_INLINE Word lane(const VectorWord& word, int index) {
    Word value = 0;
    std::memcpy(&value, reinterpret_cast<const char*>(&word) + index * sizeof(Word), sizeof(Word));
    return value;
}
RINGMARCH_INLINE void set_lane(VectorWord& word, int index, Word value) {
    std::memcpy(reinterpret_cast<char*>(&word) + index * sizeof(Word), &value, sizeof(Word));
}

RINGMARCH_INLINE VectorMask equal(VectorWord a, VectorWord b) { return {hn::Eq(a.lanes, b.lanes)}; }
RINGMARCH_INLINE VectorMask less(VectorWord a, VectorWord b) { return {hn::Lt(a.lanes, b.lanes)}; }
RINGMARCH_INLINE VectorMask is_zero(VectorWord word) { return {hn::Eq(word.lanes, hn::Zero(Tag()))}; }
RINGMARCH_INLINE VectorMask is_nonzero(VectorWord word) { return {hn::Ne(word.lanes, hn::Zero(Tag()))}; }
RINGMARCH_INLINE VectorMask both(VectorMask a, VectorMask b) { return {hn::And(a.lanes, b.lanes)}; }
RINGMARCH_INLINE VectorMask either(VectorMask a, VectorMask b) { return {hn::Or(a.lanes, b.lanes)}; }
RINGMARCH_INLINE bool any(VectorMask mask) { return !hn::AllFalse(Tag(), mask.lanes); }

RINGMARCH_INLINE bool has_cells(VectorWord word) {
#if HWY_TARGET == HWY_AVX2
    return _mm256_testz_si256(word.lanes.raw, word.lanes.raw) == 0;
#else
    return any(is_nonzero(word));
#endif
}

RINGMARCH_INLINE Word lanes_of(VectorMask mask) {
    std::array<std::uint8_t, 8> bytes{};
    hn::StoreMaskBits(Tag(), mask.lanes, bytes.data());
    return bytes[0] | (Word{bytes[1]} << 8);
}

RINGMARCH_INLINE VectorWord select(VectorMask mask, VectorWord yes, VectorWord no) {
    return VectorWord(hn::IfThenElse(mask.lanes, yes.lanes, no.lanes));
}
RINGMARCH_INLINE VectorWord where(VectorMask mask, VectorWord word) {
    return VectorWord(hn::IfThenElseZero(mask.lanes, word.lanes));
}
RINGMARCH_INLINE VectorWord smaller(VectorWord a, VectorWord b) { return VectorWord(hn::Min(a.lanes, b.lanes)); }

RINGMARCH_INLINE VectorWord count_cells(VectorWord word) {
#ifdef RINGMARCH_GFNI
    return VectorWord(Vector{_mm512_popcnt_epi32(word.lanes.raw)});
#elif HWY_TARGET == HWY_NEON
    return VectorWord(hn::PopulationCount(word.lanes));
#else
    // Two multiply-adds sum the four bytes' counts, where Highway's count of a word takes six instructions.
    const auto bytes = hn::PopulationCount(hn::BitCast(hn::Repartition<std::uint8_t, Tag>(), word.lanes)).raw;
    const auto byte_ones = VectorWord(0x01010101).lanes.raw;
    const auto pair_ones = VectorWord(0x00010001).lanes.raw;
#if HWY_TARGET <= HWY_AVX3
    return VectorWord(Vector{_mm512_madd_epi16(_mm512_maddubs_epi16(bytes, byte_ones), pair_ones)});
#elif HWY_TARGET == HWY_AVX2
    return VectorWord(Vector{_mm256_madd_epi16(_mm256_maddubs_epi16(bytes, byte_ones), pair_ones)});
#else
    return VectorWord(Vector{_mm_madd_epi16(_mm_maddubs_epi16(bytes, byte_ones), pair_ones)});
#endif
#endif
}

#ifdef RINGMARCH_GFNI
RINGMARCH_INLINE VectorWord reversed(VectorWord word) {
    // Multiplying a byte by this matrix of bits reverses it.
    const __m512i mirror = hn::Set(hn::Repartition<std::uint64_t, Tag>(), 0x8040201008040201).raw;
    const __m512i bytes_backward = _mm512_set4_epi32(0x0C0D0E0F, 0x08090A0B, 0x04050607, 0x00010203);
    return VectorWord(
        Vector{_mm512_shuffle_epi8(_mm512_gf2p8affine_epi64_epi8(word.lanes.raw, mirror, 0), bytes_backward)});
}
#endif

RINGMARCH_INLINE VectorWord shift_signed(VectorWord word, int bits) {
    return VectorWord(hn::BitCast(Tag(), hn::ShiftRightSame(hn::BitCast(SignedTag(), word.lanes), bits)));
}

/// Exact, since a double's rounding cannot carry a quotient of two words across a whole number.
RINGMARCH_INLINE VectorWord divide_signed(VectorWord word, VectorWord divisor) {
    const hn::Half<SignedTag> half;
    const hn::Repartition<double, Tag> wide;
    const auto top = hn::BitCast(SignedTag(), word.lanes);
    const auto bottom = hn::BitCast(SignedTag(), divisor.lanes);
    const auto lower =
        hn::Div(hn::PromoteTo(wide, hn::LowerHalf(half, top)), hn::PromoteTo(wide, hn::LowerHalf(half, bottom)));
    const auto upper =
        hn::Div(hn::PromoteTo(wide, hn::UpperHalf(half, top)), hn::PromoteTo(wide, hn::UpperHalf(half, bottom)));
    return VectorWord(
        hn::BitCast(Tag(), hn::Combine(SignedTag(), hn::DemoteTo(half, upper), hn::DemoteTo(half, lower))));
}

RINGMARCH_INLINE VectorWord one_cell(VectorWord position) {
#if HWY_TARGET <= HWY_AVX3
    // A rotation ignores the higher bits by itself.
    return VectorWord(Vector{_mm512_rolv_epi32(hn::Set(Tag(), 1).raw, position.lanes.raw)});
#else
    return VectorWord(hn::Shl(hn::Set(Tag(), 1), (position & VectorWord(top_bit)).lanes));
#endif
}

RINGMARCH_INLINE VectorWord count_at_most(const Word* table, Word size, VectorWord value) {
    constexpr Word longest_scanned = 128;
    VectorWord count(size);
    if (size <= longest_scanned) {
        for (Word entry = 0; entry < size; ++entry) {
            count = count + where(less(value, VectorWord(table[entry])), VectorWord(all_cells));
        }
    } else {
        for (int index = 0; index < lane_count<VectorWord>; ++index) {
            set_lane(count, index, detail::count_at_most(table, size, lane(value, index)));
        }
    }
    return count;
}

#if HWY_TARGET <= HWY_AVX3

template <bool Packs>
struct LaneOrder {
    __mmask16 chosen;
};

RINGMARCH_INLINE LaneOrder<true> packing(VectorMask left_out) { return {hn::Not(left_out.lanes).raw}; }
RINGMARCH_INLINE LaneOrder<false> unpacking(VectorMask left_out) { return {hn::Not(left_out.lanes).raw}; }

template <bool Packs>
RINGMARCH_INLINE VectorWord reordered(VectorWord word, LaneOrder<Packs> order) {
    if (Packs) return VectorWord(Vector{_mm512_mask_compress_epi32(word.lanes.raw, order.chosen, word.lanes.raw)});
    return VectorWord(Vector{_mm512_mask_expand_epi32(word.lanes.raw, order.chosen, word.lanes.raw)});
}

#else

// Highway 1.0 cannot unpack, and for each `hn::Compress` GCC copies a table to the stack.

/// AVX2 reorders lanes, and the others bytes.
inline constexpr int indices_a_lane = HWY_TARGET == HWY_AVX2 ? 1 : sizeof(Word);
using LaneOrder = std::array<std::uint8_t, indices_a_lane * lane_count<VectorWord> >;

/// For each set of lanes that is left out.
template <bool Packs>
inline constexpr auto lane_orders = [] {
    std::array<LaneOrder, 1 << lane_count<VectorWord> > orders{};
    for (int left_out = 0; left_out < 1 << lane_count<VectorWord>; ++left_out) {
        for (int own = 0, packed = 0; own < lane_count<VectorWord>; ++own) {
            if ((left_out >> own & 1) != 0) continue;
            for (int part = 0; part < indices_a_lane; ++part) {
                orders[left_out][(Packs ? packed : own) * indices_a_lane + part] =
                    static_cast<std::uint8_t>((Packs ? own : packed) * indices_a_lane + part);
            }
            ++packed;
        }
    }
    return orders;
}();

RINGMARCH_INLINE VectorWord load_order(const LaneOrder& order) {
#if HWY_TARGET == HWY_AVX2
    return VectorWord(hn::PromoteTo(Tag(), hn::LoadU(hn::Rebind<std::uint8_t, Tag>(), order.data())));
#else
    return VectorWord(hn::BitCast(Tag(), hn::LoadU(hn::Repartition<std::uint8_t, Tag>(), order.data())));
#endif
}

RINGMARCH_INLINE VectorWord packing(VectorMask left_out) { return load_order(lane_orders<true>[lanes_of(left_out)]); }
RINGMARCH_INLINE VectorWord unpacking(VectorMask left_out) {
    return load_order(lane_orders<false>[lanes_of(left_out)]);
}

RINGMARCH_INLINE VectorWord reordered(VectorWord word, VectorWord order) {
#if HWY_TARGET == HWY_AVX2
    return VectorWord(hn::TableLookupLanes(word.lanes, hn::IndicesFromVec(Tag(), order.lanes)));
#else
    return VectorWord(hn::TableLookupBytes(word.lanes, order.lanes));
#endif
}

#endif

}  // namespace ringmarch::detail::RINGMARCH_VECTORS
