#include "device_platform.cuh"
#include "kernels.hpp"
#include "observed_sums.hpp"
#include "rules/reading.hpp"

namespace ringmarch::detail {
namespace {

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

/// By a whole warp. A thread past the tile's end reads its last trial, and adds zeros.
__device__ __forceinline__ void read_trial(const Batch& batch, Word trial, Word end, unsigned long long* pieces) {
    const bool is_real = trial < end;
    const Cells<Word>* arena = batch.arenas + std::size_t{is_real ? trial : end - 1} * batch.shape.words;
    const ArenaReading<Word> reading =
        read_arena(Ring<false>{batch.shape}, arena, [&](int track, Word locusts) RINGMARCH_LAMBDA {
            add_to_curve<true>(pieces + curve_index(Observable::occupancy, track) * curve_pieces,
                               where(is_real, locusts));
        });
    Values values{};
    if (is_real) {
        values = values_of(reading, batch.events[trial], Shares(reading.locusts));
        batch.events[trial].moved = 0;
    }
    __syncwarp();
#pragma unroll
    for (std::size_t curve = 0; curve < values.size(); ++curve)
        add_to_curve<false>(pieces + curve * curve_pieces, values[curve]);
}

/// The bound allows 64 registers; left to itself, ptxas spills to stay at 40.
__global__ void __launch_bounds__(tile_threads, 8)
    read_observables_kernel(const __grid_constant__ Batch batch, unsigned long long* pieces, Word reading_pieces) {
    if (batch.counters->ended != batch.size) return;
    const Tile tile = batch.tiles[blockIdx.x];
    const Word lane = threadIdx.x % warp_size;
    for (Word first = tile.first + threadIdx.x - lane; __any_sync(whole_warp, first < tile.end); first += tile_threads)
        read_trial(batch, first + lane, tile.end, pieces + std::size_t{tile.tally} * reading_pieces);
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

std::size_t ObservedSummer::bytes_per_reading(const Shape& shape) {
    return curve_count(shape.tracks) * curve_pieces * sizeof(unsigned long long);
}

void ObservedSummer::clear(const Shape& shape, Word tallies, std::size_t stops, Stream& stream) {
    stops_ = stops;
    tallies_ = tallies;
    reading_pieces_ = curve_count(shape.tracks) * curve_pieces;
    stream.fill(pieces_.reserve(stops * tallies * reading_pieces_), stops * tallies * reading_pieces_);
}

void ObservedSummer::read(const Batch& batch, std::size_t stop, Stream& stream) const {
    check(launch(read_observables_kernel, batch.tile_count, tile_threads, 0, stream.get(), batch,
                 pieces_.data() + stop * tallies_ * reading_pieces_, static_cast<Word>(reading_pieces_)),
          "launching the reading of the observables");
}

void ObservedSummer::add_to(PowerSums* sums, std::size_t stop, Word tally) const {
    const unsigned long long* pieces = &(*fetched_)[(stop * tallies_ + tally) * reading_pieces_];
    for (const auto* const end = pieces + reading_pieces_; pieces != end; pieces += curve_pieces) {
        *sums++ += {sum_of_pieces(pieces, value_pieces).low,
                    sum_of_pieces(pieces + value_pieces, curve_pieces - value_pieces)};
    }
}

}  // namespace ringmarch::detail
