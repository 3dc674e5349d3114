#include "device_platform.cuh"
#include "kernels.hpp"
#include "observed_sums.hpp"
#include "ringmarch/rules/reading.hpp"

namespace ringmarch::detail {
namespace {

constexpr unsigned reading_threads = 128;

/// A value and its square are cut into pieces whose sums over a warp fit a word, and over a batch two words. So they
/// add with no carries.
constexpr int piece_bits = 26;
constexpr int value_pieces = 3;
constexpr int curve_pieces = 8;

__device__ __forceinline__ Word piece_of(std::uint64_t low, std::uint64_t high, int piece) {
    const int first = piece * piece_bits;
    const std::uint64_t bits = first < 64 ? low >> first | high << 1 << (63 - first) : high >> (first - 64);
    return static_cast<Word>(bits) & ((Word{1} << piece_bits) - 1);
}

/// By a whole warp. `Narrow` values have at most `piece_bits`.
template <bool Narrow>
__device__ __forceinline__ void add_to_curve(unsigned long long* pieces, std::uint64_t value) {
    const auto lane = static_cast<int>(threadIdx.x % warp_size);
    Word own_total = 0;
#pragma unroll
    for (int piece = 0; piece < curve_pieces; ++piece) {
        if (Narrow && piece != 0 && piece != value_pieces && piece != value_pieces + 1) continue;
        const Word total = warp_total(piece < value_pieces
                                          ? piece_of(value, 0, piece)
                                          : piece_of(value * value, multiply_high(value, value), piece - value_pieces));
        own_total = lane == piece ? total : own_total;
    }
    if (own_total != 0) atomicAdd(pieces + lane, static_cast<unsigned long long>(own_total));
    __syncwarp();
}

/// A thread for each trial. Those past the batch's end read its last, and add zeros. The bound allows 64 registers;
/// left to itself, ptxas spills to stay at 40.
__global__ void __launch_bounds__(reading_threads, 8)
    read_observables_kernel(const __grid_constant__ Shape shape, const Batch batch, unsigned long long* pieces) {
    const Word thread = blockIdx.x * blockDim.x + threadIdx.x;
    const bool is_real = thread < batch.size;
    const Cells<Word>* arena = batch.arenas + std::size_t{is_real ? thread : batch.size - 1} * shape.words;
    const ArenaReading<Word> reading =
        read_arena(Ring<false>{shape}, arena, [&](int track, Word locusts) RINGMARCH_LAMBDA {
            add_to_curve<true>(pieces + curve_index(Observable::occupancy, track) * curve_pieces,
                               where(is_real, locusts));
        });
    Values values{};
    if (is_real) {
        values = values_of(reading, batch.events[thread], Shares(reading.locusts));
        batch.events[thread].moved = 0;
    }
    __syncwarp();
#pragma unroll
    for (std::size_t curve = 0; curve < values.size(); ++curve)
        add_to_curve<false>(pieces + curve * curve_pieces, values[curve]);
}

WideSum sum_of_pieces(const unsigned long long* pieces, int count) {
    WideSum sum;
    for (int piece = 0; piece < count; ++piece) {
        const __uint128_t total = pieces[piece];
        sum += {total << (piece * piece_bits), total >> 1 >> (127 - piece * piece_bits)};
    }
    return sum;
}

}  // namespace

std::vector<PowerSums> ObservedSummer::sums_of(const Shape& shape, const Batch& batch, const Stream& stream) {
    const std::size_t count = curve_count(shape.tracks) * curve_pieces;
    unsigned long long* const totals = pieces_.reserve(count);
    stream.clear(totals, count);
    check(launch(read_observables_kernel, (batch.size + reading_threads - 1) / reading_threads, reading_threads, 0,
                 stream.get(), shape, batch, totals),
          "launching the reading of the observables");
    const std::vector<unsigned long long> pieces = stream.download(totals, count);
    std::vector<PowerSums> sums;
    for (std::size_t first = 0; first < count; first += curve_pieces) {
        sums.push_back({sum_of_pieces(&pieces[first], value_pieces).low,
                        sum_of_pieces(&pieces[first + value_pieces], curve_pieces - value_pieces)});
    }
    return sums;
}

}  // namespace ringmarch::detail
