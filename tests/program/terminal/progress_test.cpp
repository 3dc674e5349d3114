#include <gtest/gtest.h>

#include "terminal/terminal.hpp"

namespace ringmarch::detail {
namespace {

TEST(Progress, ShowsTheRateAndTheTimeLeft) {
    EXPECT_EQ(progress_line({25'000, 75'000, 1, 4, 10, false}),
              "[#####...............]  25%  2.5 k trials/s  30 s left  1/4 points");
}

TEST(Progress, IsLoggedSoonAndThenEverMoreRarely) {
    EXPECT_EQ(log_line({25'000, 1000, 1, 4, 10, true, 0.0199}),
              "1.9% done after 10 s, 2.5 k trials/s, about 8 min left, 1/4 points");
    EXPECT_EQ(log_line({0, 1000, 0, 1, 10.05, false}), "0.0% done after 10 s, time left not yet known");
    EXPECT_LT(next_log_seconds(0), 30);
    int lines = 0;
    double last = 0;
    double gap = 0;
    for (; last < 86'400; ++lines) {
        const double next = next_log_seconds(last);
        ASSERT_GT(next - last, gap);
        gap = next - last;
        last = next;
    }
    EXPECT_LT(lines, 40);
}

}  // namespace
}  // namespace ringmarch::detail
