#include <limits>

#include "rules/controls.hpp"
#include "statistics/estimate.hpp"
#include "statistics/tally.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

using ControlRow = std::vector<std::int64_t>;

ControlSums sums_of_rows(const std::vector<ControlRow>& rows) {
    TallyBuilder builder(0, {}, {});
    for (const ControlRow& row : rows) builder.add_row(row);
    return std::move(builder).finish().controls;
}

Regression fit_of(const std::vector<ControlRow>& rows) {
    return regress(sums_of_rows(rows), std::vector<double>(rows.front().size()));
}

TEST(Regression, MatchesAWorkedExampleWithAnUnfinishedTrial) {
    // Y is -3, -1, 4, 0 and the control is -1, 1, 3, 1 with an average of 1, so the slope is 14 / 8.
    const Regression fit = fit_of({{1, 1, 2, -1}, {1, 1, 4, 1}, {1, 1, 9, 3}, {1, 0, 0, 1}});
    EXPECT_EQ(fit.rank, 1);
    EXPECT_DOUBLE_EQ(fit.mean, 5 - 1.75 / 0.75);
    EXPECT_EQ(fit.residual_squares, 26 - 14 * 1.75);
    EXPECT_EQ(fit.leverage, 1.0 / 8);
}

TEST(Regression, TakesAMeanThatIsNotWhole) {
    const ControlSums sums = sums_of_rows({{1, 1, 2, 1}, {1, 1, 4, 2}, {1, 1, 10, 5}});
    EXPECT_EQ(regress(sums, std::vector<double>{0, 0, 0, 1.25}).mean, 2.5);
}

TEST(Regression, DropsConstantAndDependentControls) {
    std::vector<ControlRow> lean;
    std::vector<ControlRow> padded;
    for (std::int64_t trial = 0; trial < 50; ++trial) {
        const std::int64_t a = trial * trial % 17 - 8;
        const std::int64_t b = trial * 5 % 7 - 3;
        lean.push_back({1, 1, 40 + 3 * a + trial % 4, a, b});
        padded.push_back({1, 1, lean.back()[Column::time], 7, a, 256 * a, b, a - 3 * b});
    }
    EXPECT_EQ(fit_of(padded).rank, 2);
    EXPECT_EQ(fit_of(padded).mean, fit_of(lean).mean);
    EXPECT_EQ(fit_of(padded).residual_squares, fit_of(lean).residual_squares);
}

TEST(Regression, LosesNothingWhereControlsDifferOnlyInTheirLastBits) {
    std::vector<ControlRow> rows;
    for (std::int64_t trial = 0; trial < 200; ++trial) {
        const std::int64_t huge = (trial * trial % 101 - 50) * (std::int64_t{1} << 56);
        const std::int64_t small = trial % 5 - 1;
        rows.push_back({1, 1, 1000 + 7 * small, huge, huge + small});
    }
    const Regression fit = fit_of(rows);
    EXPECT_EQ(fit.rank, 2);
    EXPECT_EQ(fit.mean, 1000);
    EXPECT_EQ(fit.residual_squares, 0);
}

TEST(Regression, DoesNotOverflowAtTheLimits) {
    constexpr std::int64_t most = std::numeric_limits<std::int64_t>::max();
    constexpr auto longest = static_cast<std::int64_t>(max_step_limit);
    ControlSums sums = sums_of_rows({{1, 1, longest, most, -most}, {1, 1, longest - 2, -most, most}});
    while (sums.trials() < max_trials) sums += ControlSums(sums);
    EXPECT_TRUE(big_of(sums.products.at(product_index(3, 4))) == -BigInteger(most) * most * max_trials);
    const Regression fit = regress(sums, std::vector<double>(5));
    EXPECT_EQ(fit.mean, max_step_limit - 1);
    EXPECT_EQ(fit.residual_squares, 0);
}

TEST(BigIntegers, GiveTheNearestDoubleOfARatio) {
    for (const std::int64_t top : {1, -2, 10, 123'456'789}) {
        for (const std::int64_t bottom : {3, 7, 1'000'003}) {
            EXPECT_EQ(ratio_of(BigInteger(top) * (BigInteger(1) << 3000), BigInteger(bottom) << 3000),
                      static_cast<double>(top) / static_cast<double>(bottom));
        }
    }
    EXPECT_EQ(ratio_of((((BigInteger(1) << 53) + 1) << 100) + 1, BigInteger(1) << 100), 0x1p53 + 2);
}

}  // namespace
}  // namespace ringmarch::detail
