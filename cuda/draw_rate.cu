#include "device_memory.hpp"
#include "device_platform.cuh"
#include "engines/gpu.hpp"
#include "model/prepared_point.hpp"
#include "stream.hpp"
#include "system/stopwatch.hpp"

namespace ringmarch::detail {
namespace {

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
