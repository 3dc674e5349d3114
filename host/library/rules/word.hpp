#pragma once

/// The word type that the rules are written over. A `Word` holds 32 cells of one trial. The CPU engine
/// supplies wider types with the same operations, which hold those cells for several trials at once.

#include <cstdint>

// Forced inlining also keeps code built for one instruction set out of the others' symbols.
#ifndef RINGMARCH_INLINE
#ifdef __CUDACC__
#define RINGMARCH_INLINE __host__ __device__ __forceinline__
#else
#define RINGMARCH_INLINE [[gnu::always_inline]] inline
#endif
#define RINGMARCH_LAMBDA __attribute__((always_inline))
#endif

// Keeps nvcc from unrolling a loop that is rare or short, at the cost of registers.
#ifdef __CUDA_ARCH__
#define RINGMARCH_ROLLED _Pragma("unroll 1")
#else
#define RINGMARCH_ROLLED
#endif

// For a host loop that is only fast when unrolled.
#ifdef __CUDACC__
#define RINGMARCH_UNROLLED
#else
#define RINGMARCH_UNROLLED _Pragma("GCC unroll 10")
#endif

#if defined(__CUDA_ARCH__) && !defined(RINGMARCH_DEVICE_CODE)
#define RINGMARCH_DEVICE_CODE
#endif

namespace ringmarch::detail {

using Word = std::uint32_t;

inline constexpr int word_bits = 32;
inline constexpr int top_bit = word_bits - 1;
inline constexpr Word all_cells = ~Word{0};
inline constexpr Word even_cells = 0x55555555;

template <class W>
inline constexpr int lane_count = sizeof(W) * 8 / word_bits;

RINGMARCH_INLINE Word lane(Word word, int /*index*/) { return word; }
RINGMARCH_INLINE void set_lane(Word& word, int /*index*/, Word value) { word = value; }

// Comparisons give a mask with one answer for each lane; for a `Word` that is a `bool`.
RINGMARCH_INLINE bool is_zero(Word word) { return word == 0; }
RINGMARCH_INLINE bool is_nonzero(Word word) { return word != 0; }
RINGMARCH_INLINE bool has_cells(Word word) { return word != 0; }
RINGMARCH_INLINE bool equal(Word a, Word b) { return a == b; }
RINGMARCH_INLINE bool less(Word a, Word b) { return a < b; }
RINGMARCH_INLINE bool both(bool a, bool b) { return a && b; }
RINGMARCH_INLINE bool either(bool a, bool b) { return a || b; }
RINGMARCH_INLINE bool any(bool mask) { return mask; }
RINGMARCH_INLINE Word lanes_of(bool mask) { return mask ? 1 : 0; }
RINGMARCH_INLINE Word select(bool mask, Word yes, Word no) { return mask ? yes : no; }
RINGMARCH_INLINE Word where(bool mask, Word word) { return mask ? word : 0; }

/// Cell by cell, `yes` where `choice` is set and `no` elsewhere.
template <class W>
RINGMARCH_INLINE W pick(W choice, W yes, W no) {
    return (choice & yes) | (~choice & no);
}

/// Nonzero exactly where both are.
RINGMARCH_INLINE Word smaller(Word a, Word b) { return a < b ? a : b; }

/// The one cell named by the low five bits of `position`.
RINGMARCH_INLINE Word one_cell(Word position) { return Word{1} << (position % word_bits); }

// Shifts by fewer than 32 bits, whose number may differ from lane to lane.
RINGMARCH_INLINE Word shift_up(Word word, Word bits) { return word << bits; }
RINGMARCH_INLINE Word shift_down(Word word, Word bits) { return word >> bits; }

// These two read their words as signed. The quotient is rounded toward zero, and its divisor must be positive.
RINGMARCH_INLINE Word shift_signed(Word word, int bits) {
    return static_cast<Word>(static_cast<std::int32_t>(word) >> bits);
}
RINGMARCH_INLINE Word divide_signed(Word word, Word divisor) {
    return static_cast<Word>(static_cast<std::int32_t>(word) / static_cast<std::int32_t>(divisor));
}

RINGMARCH_INLINE Word multiply_high(Word a, Word b) {
#ifdef __CUDA_ARCH__
    return __umulhi(a, b);  // nvcc would chain several of these in 64 bits, at twice the registers.
#else
    return static_cast<Word>((std::uint64_t{a} * b) >> word_bits);
#endif
}

RINGMARCH_INLINE std::uint64_t multiply_high(std::uint64_t a, std::uint64_t b) {
#ifdef RINGMARCH_DEVICE_CODE
    return __umul64hi(a, b);
#else
    return static_cast<std::uint64_t>((static_cast<__uint128_t>(a) * b) >> 64);
#endif
}

RINGMARCH_INLINE Word count_cells(Word word) {
#ifdef RINGMARCH_DEVICE_CODE
    return static_cast<Word>(__popc(word));
#else
    return static_cast<Word>(__builtin_popcount(word));
#endif
}

#ifdef RINGMARCH_DEVICE_CODE
/// The cells in the opposite order. A type of word has this only where it is quick.
RINGMARCH_INLINE Word reversed(Word word) { return __brev(word); }
#endif

/// The position of the highest cell of a word that has one.
RINGMARCH_INLINE int highest_cell(Word word) {
#ifdef __CUDA_ARCH__
    return top_bit - __clz(static_cast<int>(word));
#else
    return top_bit - __builtin_clz(word);
#endif
}

RINGMARCH_INLINE int lowest_cell(Word word) { return highest_cell(word & (0 - word)); }

RINGMARCH_INLINE std::uint64_t join(Word low, Word high) { return (std::uint64_t{high} << word_bits) | low; }

struct Division {
    std::uint64_t quotient;
    Word remainder;
};

/// For a divisor of at most 2^24, such as a number of cells.
RINGMARCH_INLINE Division divide(std::uint64_t number, Word divisor) {
#ifdef RINGMARCH_DEVICE_CODE
    // By bytes. A 64-bit division is a subroutine on a GPU, for which ptxas sets registers aside.
    int bits_left = number >> word_bits != 0 ? word_bits : 0;
    Division result{0, static_cast<Word>(number >> bits_left)};
    RINGMARCH_ROLLED
    while (true) {
        result = {(result.quotient << 8) + result.remainder / divisor, result.remainder % divisor};
        if (bits_left == 0) return result;
        bits_left -= 8;
        result.remainder = (result.remainder << 8) | ((static_cast<Word>(number) >> bits_left) & 0xFF);
    }
#else
    return {number / divisor, static_cast<Word>(number % divisor)};
#endif
}

/// The 32 cells of two words that begin at the cell named by the low five bits of `position`.
RINGMARCH_INLINE Word cells_from(Word low, Word high, Word position) {
    return static_cast<Word>(join(low, high) >> (position % word_bits));
}

/// How many entries of an ascending table are at most `value`.
RINGMARCH_INLINE Word count_at_most(const Word* table, Word size, Word value) {
    Word count = 0;
    RINGMARCH_ROLLED
    for (Word stride = smaller(size, Word{1} << highest_cell(size | 1)); stride > 0; stride /= 2) {
        const Word further = smaller(count + stride, size);
        count = table[further - 1] <= value ? further : count;
    }
    return count;
}

}  // namespace ringmarch::detail
