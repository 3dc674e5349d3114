// The only file that includes Thrust, which is slow to compile.

// A batch is small enough, and it spares compiling every algorithm twice.
#define THRUST_FORCE_32_BIT_OFFSET_TYPE

#include <thrust/iterator/constant_iterator.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/reduce.h>
#include <thrust/sort.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>
#include <thrust/transform_reduce.h>

#include <algorithm>
#include <numeric>

#include "reduce.hpp"

namespace ringmarch::detail {
namespace {

struct Longest {
    std::uint64_t steps;
    Word trial;
};

struct AsLongest {
    const PackedResult* results;

    __host__ __device__ Longest operator()(Word trial) const {
        const TrialResult result = unpack_result(results[trial]);
        return result.outcome == Outcome::finished ? Longest{result.steps, trial} : Longest{0, no_trial};
    }
};

struct Longer {
    __host__ __device__ Longest operator()(const Longest& a, const Longest& b) const {
        return a.steps > b.steps || (a.steps == b.steps && a.trial < b.trial) ? a : b;
    }
};

}  // namespace

void Reducer::add_to(TallyBuilder& tally, const Batch& batch, const Stream& stream) try {
    PackedResult* const distinct = distinct_.reserve(batch.size);
    Word* const counts = counts_.reserve(batch.size);
    const auto policy = thrust::cuda::par(scratch_).on(stream.get());

    const thrust::counting_iterator<Word> trials(0);
    const Longest longest = thrust::transform_reduce(policy, trials, trials + batch.size, AsLongest{batch.results},
                                                     Longest{0, no_trial}, Longer{});
    if (longest.trial != no_trial) tally.offer_longest(batch.first_trial + longest.trial, longest.steps);

    // Thrust overlooks a launch of `reduce_by_key` that fails, so the counts start at zero and are checked.
    stream.clear(counts, batch.size);
    thrust::sort(policy, batch.results, batch.results + batch.size);
    const auto ends = thrust::reduce_by_key(policy, batch.results, batch.results + batch.size,
                                            thrust::constant_iterator<Word>(1), distinct, counts);
    const auto groups = std::clamp<std::size_t>(ends.first - distinct, 1, batch.size);
    const std::vector<PackedResult> host_results = stream.download(distinct, groups);
    const std::vector<Word> host_counts = stream.download(counts, groups);
    if (std::accumulate(host_counts.begin(), host_counts.end(), std::uint64_t{0}) != batch.size)
        throw GpuFailure("CUDA failed while gathering results: their counts do not add up");
    for (std::size_t group = 0; group < groups; ++group) {
        tally.add_alike(unpack_result(host_results[group]), host_counts[group]);
    }
} catch (const thrust::system_error& error) {
    check(static_cast<cudaError_t>(error.code().value()), "gathering results");
    throw;
}

}  // namespace ringmarch::detail
