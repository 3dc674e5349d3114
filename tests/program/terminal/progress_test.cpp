#include "terminal/progress.hpp"

#include <gtest/gtest.h>

namespace ringmarch::detail {
namespace {

TEST(Progress, ShowsTheRateAndTheTimeLeft) {
    EXPECT_EQ(progress_line({25'000, 75'000, 1, 4, 10, false}),
              "[#####...............]  25%  2.5 k trials/s  30 s left  1/4 points");
}

}  // namespace
}  // namespace ringmarch::detail
