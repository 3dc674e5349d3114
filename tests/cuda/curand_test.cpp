#include <cuda_runtime.h>
#include <gtest/gtest.h>

#include <random>

#include "stream/philox.hpp"
// After the project's header, which would otherwise not be the host's own version.
#include <curand_kernel.h>

namespace ringmarch::detail {
namespace {

// The kernels, which take cuRAND's rounds one by one, are in turn tested equal to the host.
TEST(Philox, HostVersionEqualsCurand) {
    std::mt19937 random(1);
    const auto word = [&] { return static_cast<Word>(random()); };
    for (int sample = 0; sample < 1000; ++sample) {
        const uint4 counter{word(), word(), word(), word()};
        const uint2 key{word(), word()};
        const uint4 expected = curand_Philox4x32_10(counter, key);
        EXPECT_EQ(philox({counter.x, counter.y, counter.z, counter.w}, make_key(key.x, key.y)),
                  (Block<Word>{expected.x, expected.y, expected.z, expected.w}));
    }
}

}  // namespace
}  // namespace ringmarch::detail
