#include "batch_queue.cuh"
#include "sums.hpp"

namespace ringmarch::detail {
namespace {

static_assert(products_in(widest_row) <= tile_threads, "a thread for each product");
/// A product of 128 bits is cut into limbs of 32, the last of them signed. A batch is far too small for their sums to
/// overflow 64 bits, so they add with no carries.
constexpr int limb_count = 4;
constexpr std::size_t tally_limbs = std::size_t{limb_count} * products_in(widest_row);

__global__ void __launch_bounds__(tile_threads) begin_controls_kernel(const __grid_constant__ Batch batch) {
    const Word trial = blockIdx.x * blockDim.x + threadIdx.x;
    if (trial < batch.size) batch.controls[trial] = {count_arena(batch.shape, stored_arena(batch, trial)), {}};
}

__device__ __forceinline__ void write_row_of(const Plan& plan, const Batch& batch, Word trial, std::int64_t* row) {
    if (batch.results[trial] == no_result) {
        for (int column = 0; column < widest_row; ++column) row[column] = 0;
        return;
    }
    const TrialControls& controls = batch.controls[trial];
    const std::int64_t last_lead = count_arena(batch.shape, stored_arena(batch, trial)).lead;
    write_row<Word>(plan,
                    {unpack_result(batch.results[trial]), batch.states[trial].locusts, controls.start, last_lead,
                     controls.term_sums, 0},
                    row);
}

/// Each thread writes the row of one trial, and then adds up one product over all the block's rows.
__global__ void __launch_bounds__(tile_threads)
    sum_controls_kernel(const __grid_constant__ Batch batch, unsigned long long* totals) {
    const Tile tile = batch.tiles[blockIdx.x];
    const Plan& plan = batch.parts[tile.part].plan;
    auto* const rows = reinterpret_cast<std::int64_t*>(shared_words());
    const auto product = static_cast<int>(threadIdx.x);
    const bool has_product = product < products_in(row_width(plan.global));
    int larger = 0;
    while (products_in(larger + 1) <= product) ++larger;
    const int smaller = product - products_in(larger);

    std::array<unsigned long long, limb_count> limbs{};
    for (Word first = tile.first; first < tile.end; first += tile_threads) {
        const Word count = min(tile.end - first, tile_threads);
        if (threadIdx.x < count) write_row_of(plan, batch, first + threadIdx.x, rows + threadIdx.x * widest_row);
        __syncthreads();
        for (Word row = 0; has_product && row < count; ++row) {
            const std::int64_t a = rows[row * widest_row + larger];
            const std::int64_t b = rows[row * widest_row + smaller];
            const std::uint64_t low = static_cast<std::uint64_t>(a) * static_cast<std::uint64_t>(b);
            const std::int64_t high = __mul64hi(a, b);
            limbs[0] += static_cast<Word>(low);
            limbs[1] += low >> word_bits;
            limbs[2] += static_cast<Word>(high);
            limbs[3] += high >> word_bits;
        }
        __syncthreads();
    }
    for (int limb = 0; has_product && limb < limb_count; ++limb)
        atomicAdd(totals + tile.tally * tally_limbs + product * limb_count + limb, limbs[limb]);
}

WideSum sum_of_limbs(const unsigned long long* limbs) {
    const __int128_t high = __int128_t{static_cast<std::int64_t>(limbs[3])} * (std::int64_t{1} << word_bits) + limbs[2];
    const WideSum upper{static_cast<__uint128_t>(high) << 64, static_cast<__uint128_t>(high >> 64)};
    return WideSum{(__uint128_t{limbs[1]} << word_bits) + limbs[0], 0} += upper;
}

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

void begin_controls(const Batch& batch, Stream& stream) {
    check(launch(begin_controls_kernel, (batch.size - 1) / tile_threads + 1, tile_threads, 0, stream.get(), batch),
          "launching the count of the starts");
}

std::size_t ControlSummer::bytes_per_tally() { return tally_limbs * sizeof(unsigned long long); }

void ControlSummer::add_up(const Batch& batch, Word tallies, Stream& stream) {
    unsigned long long* const totals = limbs_.reserve(tallies * tally_limbs);
    stream.fill(totals, tallies * tally_limbs);
    check(launch(sum_controls_kernel, batch.tile_count, tile_threads, sizeof(std::int64_t) * widest_row * tile_threads,
                 stream.get(), batch, totals),
          "launching the sum of the controls");
    fetched_ = stream.fetch(totals, tallies * tally_limbs);
}

ControlSums ControlSummer::sums_of(Word tally, bool global) const {
    ControlSums sums;
    for (int product = 0; product < products_in(row_width(global)); ++product)
        sums.products.push_back(sum_of_limbs(&(*fetched_)[tally * tally_limbs + product * limb_count]));
    return sums;
}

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
