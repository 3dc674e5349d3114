#include <bitset>

#include "support/records.hpp"

namespace ringmarch::detail {
namespace {

TEST(RangeSets, BehaveLikeSetsOfNumbers) {
    std::mt19937 random(1);
    RangeSet set;
    std::bitset<40> model;
    for (int change = 0; change < 5000; ++change) {
        const TrialRange range = random_range(random, model.size());
        const bool adds = random() % 2 == 0;
        adds ? set.add(range) : set.remove(range);
        for (std::uint64_t trial = range.begin; trial < range.end; ++trial) model[trial] = adds;
        ASSERT_EQ(set.size(), model.count());
        ASSERT_EQ(set.ranges().size(), (model & ~(model << 1)).count());
        for (std::size_t trial = 0; trial < model.size(); ++trial) ASSERT_EQ(set.contains(trial), model[trial]);
    }
}

}  // namespace
}  // namespace ringmarch::detail
