#include "figures/ticks.hpp"

#include <gmock/gmock.h>

namespace ringmarch::detail {
namespace {

using testing::ElementsAre;

std::vector<std::string> tick_labels(double low, double high, double room) {
    std::vector<std::string> labels;
    for (const Tick& tick : log_ticks(low, high, {room})) labels.push_back(tick.label);
    return labels;
}

TEST(LogTicks, AreRoundAndAtLeastThreeWhereTheyFit) {
    EXPECT_THAT(tick_labels(1e-3, 1, 40), ElementsAre("0.001", "0.01", "0.1", "1"));
    EXPECT_THAT(tick_labels(1e-4, 0.02, 40), ElementsAre("10⁻⁴", "10⁻³", "10⁻²"));
    EXPECT_THAT(tick_labels(0.04, 0.6, 40), ElementsAre("0.05", "0.1", "0.2", "0.5"));
    EXPECT_THAT(tick_labels(210, 480, 40), ElementsAre("250", "300", "350", "400", "450"));
}

TEST(LogTicks, ThinOutOnAShortAxis) {
    EXPECT_THAT(tick_labels(1e-12, 1, 14), ElementsAre("10⁻¹²", "10⁻⁸", "10⁻⁴", "10⁰"));
}

}  // namespace
}  // namespace ringmarch::detail
