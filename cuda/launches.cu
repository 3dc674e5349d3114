#include "batch_queue.cuh"
#include "model/prepared_point.hpp"
#include "runtime.hpp"
#include "system/processor.hpp"

namespace ringmarch::detail {
namespace {

constexpr unsigned start_threads = 128;

/// Starts have a kernel of their own, so that a warp draws 32 at once and a refill is only a load.
/// `parts` are the batch's. As a parameter they are known not to change, so their plans are not loaded again and again.
/// The bound allows 80 registers; left to itself, ptxas spills.
__global__ void __launch_bounds__(start_threads, 6)
    start_kernel(const __grid_constant__ Batch batch, const Part* __restrict__ parts, Word first, Word end) {
    const Word trial = first + blockIdx.x * blockDim.x + threadIdx.x;
    if (trial >= end) return;
    const Word part = count_at_most(batch.part_ends, batch.part_count, trial);
    const auto& [plan, index_offset] = parts[part];
    copy_state(batch.states[trial], start_trial(plan, part, index_offset + trial, stored_arena(batch, trial)));
}

__global__ void draw_kernel(const __grid_constant__ Plan plan, Word steps, Word* mixed) {
    const Word thread = blockIdx.x * blockDim.x + threadIdx.x;
    Word all = 0;
    for (Word step = 0; step < steps; ++step) {
        for (int call = 0; call < plan.step_words.calls; ++call) {
            const Block<Word> random = philox_by_rounds(
                counter_of(moment_of(thread, step), Purpose::step_words, static_cast<Word>(call)), plan.key);
            all ^= random[0] ^ random[1] ^ random[2] ^ random[3];
        }
    }
    mixed[thread] = all;
}

}  // namespace

void launch_starts(const Batch& batch, Word first, Word end, cudaStream_t stream) {
    const unsigned blocks = (end - first - 1) / start_threads + 1;
    check(launch(start_kernel, blocks, start_threads, 0, stream, batch, batch.parts, first, end),
          "launching the start kernel");
}

void launch_steps(const KernelShape& shape, unsigned blocks, const Batch& batch, cudaStream_t stream) {
    check(launch(shape.kernel, blocks, shape.threads, shape.shared_bytes, stream, batch), "launching a step kernel");
}

cudaError_t probe_kernels(cudaFuncAttributes& attributes) {
    return cudaFuncGetAttributes(&attributes, reinterpret_cast<const void*>(start_kernel));
}

double gpu_draw_rate(int device, const Point& point) {
    constexpr unsigned threads = 256;
    constexpr unsigned blocks_per_multiprocessor = 8;
    constexpr int calls_per_thread = 1 << 12;
    check(cudaSetDevice(device), "selecting the device");
    const PreparedPoint prepared(point, 0);
    const unsigned blocks =
        blocks_per_multiprocessor * static_cast<unsigned>(attribute(cudaDevAttrMultiProcessorCount, device));
    const auto steps = static_cast<Word>(1 + calls_per_thread / prepared.plan().step_words.calls);
    Stream stream;
    DeviceArray<Word> mixed;
    mixed.reserve(std::size_t{blocks} * threads);

    const auto seconds_for = [&](Word timed_steps) {
        const Stopwatch clock;
        check(launch(draw_kernel, blocks, threads, 0, stream.get(), prepared.plan(), timed_steps, mixed.data()),
              "launching the draw kernel");
        stream.wait();
        return clock.seconds();
    };
    seconds_for(1);  // Loads the kernel.
    return static_cast<double>(blocks) * threads * steps / seconds_for(steps);
}

}  // namespace ringmarch::detail
