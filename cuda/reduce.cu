// The only file that includes Thrust, which is slow to compile.

// A batch is small enough, and it spares compiling every algorithm twice.
#define THRUST_FORCE_32_BIT_OFFSET_TYPE

#include <thrust/iterator/transform_iterator.h>
#include <thrust/sort.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <cub/device/device_reduce.cuh>

#include "device_platform.cuh"
#include "kernels.hpp"
#include "sums.hpp"

namespace ringmarch::detail {
namespace {

/// In the place of the outcome, for a trial that has none.
constexpr PackedResult unfinished_bits = 0b110;
constexpr PackedResult result_mask = (PackedResult{1} << Reducer::result_bits) - 1;
static_assert(max_step_limit << 3 <= result_mask);

/// Turns each result into its key for sorting.
__global__ void __launch_bounds__(tile_threads) label_kernel(const __grid_constant__ Batch batch, Word* positions) {
    const Tile tile = batch.tiles[blockIdx.x];
    for (Word trial = tile.first + threadIdx.x; trial < tile.end; trial += tile_threads) {
        const PackedResult result = batch.results[trial];
        batch.results[trial] = PackedResult{tile.tally} << Reducer::result_bits |
                               (result == no_result ? PackedResult{trial} << 3 | unfinished_bits : result);
        positions[trial] = trial;
    }
}

struct AsMembers {
    __host__ __device__ Reducer::Members operator()(Word position) const { return {1, position}; }
};

struct Join {
    __host__ __device__ Reducer::Members operator()(const Reducer::Members& a, const Reducer::Members& b) const {
        return {a.count + b.count, smaller(a.first, b.first)};
    }
};

}  // namespace

std::vector<ResultGroup> Reducer::group(const Batch& batch, Stream& stream) try {
    Word* const positions = positions_.reserve(batch.size);
    PackedResult* const distinct = distinct_.reserve(batch.size);
    Members* const members = members_.reserve(batch.size);
    Word* const group_count = group_count_.reserve(1);
    stream.fill(group_count, 1);
    check(launch(label_kernel, batch.tile_count, tile_threads, 0, stream.get(), batch, positions),
          "launching the labelling of the results");
    thrust::sort_by_key(thrust::cuda::par_nosync(scratch_).on(stream.get()), batch.results, batch.results + batch.size,
                        positions);

    // `thrust::reduce_by_key` would spin a core until it knows the number of groups. CUB leaves that on the device.
    std::size_t scratch_bytes = 0;
    const auto reduce_by_key = [&](char* scratch) {
        check(cub::DeviceReduce::ReduceByKey(scratch, scratch_bytes, batch.results, distinct,
                                             thrust::make_transform_iterator(positions, AsMembers{}), members,
                                             group_count, Join{}, static_cast<int>(batch.size), stream.get()),
              "gathering results");
    };
    reduce_by_key(nullptr);
    char* const scratch = scratch_.allocate(static_cast<std::ptrdiff_t>(scratch_bytes));
    scratch_.deallocate(scratch, scratch_bytes);
    reduce_by_key(scratch);

    std::vector<ResultGroup> groups(std::min(stream.download(group_count, 1)->front(), batch.size));
    const Fetched<PackedResult> keys = stream.fetch(distinct, groups.size());
    const Fetched<Members> host_members = stream.download(members, groups.size());
    for (std::size_t index = 0; index < groups.size(); ++index) {
        const PackedResult key = (*keys)[index];
        const bool has_ended = (key & unfinished_bits) != unfinished_bits;
        groups[index] = {static_cast<Word>(key >> result_bits),
                         has_ended ? std::optional(unpack_result(key & result_mask)) : std::nullopt,
                         (*host_members)[index].count, std::min((*host_members)[index].first, batch.size - 1)};
    }
    return groups;
} catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), "gathering results");
    throw;
}

}  // namespace ringmarch::detail
