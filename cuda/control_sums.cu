#include "batch_queue.cuh"
#include "control_sums.hpp"

namespace ringmarch::detail {
namespace {

/// At least one for each product.
constexpr unsigned control_threads = 96;
static_assert(products_in(widest_row) <= control_threads);
constexpr unsigned most_summing_blocks = 1024;
/// A product of 128 bits is cut into limbs of 32, the last of them signed. A batch is far too small for their sums to
/// overflow 64 bits, so they add with no carries.
constexpr int limb_count = 4;

__global__ void __launch_bounds__(control_threads)
    begin_controls_kernel(const __grid_constant__ Plan plan, const Batch batch) {
    const Word trial = blockIdx.x * blockDim.x + threadIdx.x;
    if (trial < batch.size) batch.controls[trial] = {count_arena(plan.shape, stored_arena(plan, batch, trial)), {}};
}

/// Each thread writes the row of one trial, and then adds up one product over all the block's rows.
__global__ void __launch_bounds__(control_threads)
    sum_controls_kernel(const __grid_constant__ Plan plan, const Batch batch, unsigned long long* totals) {
    auto* const rows = reinterpret_cast<std::int64_t*>(shared_words());
    const auto product = static_cast<int>(threadIdx.x);
    const bool has_product = product < products_in(row_width(plan.global));
    int larger = 0;
    while (products_in(larger + 1) <= product) ++larger;
    const int smaller = product - products_in(larger);

    std::array<unsigned long long, limb_count> limbs{};
    for (Word first = blockIdx.x * control_threads; first < batch.size; first += gridDim.x * control_threads) {
        const Word count = min(batch.size - first, control_threads);
        if (const Word trial = first + threadIdx.x; threadIdx.x < count) {
            const TrialControls& controls = batch.controls[trial];
            const std::int64_t last_lead = count_arena(plan.shape, stored_arena(plan, batch, trial)).lead;
            write_row<Word>(plan,
                            {unpack_result(batch.results[trial]), batch.states[trial].locusts, controls.start,
                             last_lead, controls.luck, 0},
                            rows + threadIdx.x * widest_row);
        }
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
        atomicAdd(totals + product * limb_count + limb, limbs[limb]);
}

unsigned blocks_for(const Batch& batch) { return (batch.size + control_threads - 1) / control_threads; }

WideSum sum_of_limbs(const unsigned long long* limbs) {
    const __int128_t high = __int128_t{static_cast<std::int64_t>(limbs[3])} * (std::int64_t{1} << word_bits) + limbs[2];
    const WideSum upper{static_cast<__uint128_t>(high) << 64, static_cast<__uint128_t>(high >> 64)};
    return WideSum{(__uint128_t{limbs[1]} << word_bits) + limbs[0], 0} += upper;
}

}  // namespace

void begin_controls(const Plan& plan, const Batch& batch, const Stream& stream) {
    check(launch(begin_controls_kernel, blocks_for(batch), control_threads, 0, stream.get(), plan, batch),
          "launching the count of the starts");
}

ControlSums ControlSummer::sums_of(const Plan& plan, const Batch& batch, const Stream& stream) {
    const std::size_t count = std::size_t{limb_count} * products_in(row_width(plan.global));
    unsigned long long* const totals = limbs_.reserve(count);
    stream.clear(totals, count);
    check(launch(sum_controls_kernel, std::min(blocks_for(batch), most_summing_blocks), control_threads,
                 sizeof(std::int64_t) * widest_row * control_threads, stream.get(), plan, batch, totals),
          "launching the sum of the controls");
    const std::vector<unsigned long long> limbs = stream.download(totals, count);
    ControlSums sums;
    for (std::size_t first = 0; first < count; first += limb_count)
        sums.products.push_back(sum_of_limbs(&limbs[first]));
    return sums;
}

}  // namespace ringmarch::detail
