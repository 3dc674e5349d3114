#pragma once

/// Packing some lanes of a `VectorWord` together, and putting them back.

#include "engines/cpu/words/vector_word.hpp"

namespace ringmarch::detail::RINGMARCH_VECTORS {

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
