// The parts of a fit that need no trials.

#include <gmock/gmock.h>

#include <numeric>
#include <random>

#include "fitting/curves.hpp"

namespace ringmarch::detail {
namespace {

/// Through exact values at 41 places in even steps, each with this error.
Polynomial polynomial_through(const std::function<double(double)>& function, double error, int degree) {
    std::vector<double> places;
    std::vector<double> values;
    for (int step = -20; step <= 20; ++step) {
        places.push_back(step / 20.0);
        values.push_back(function(places.back()));
    }
    return LeastSquares(places, std::vector(places.size(), error), degree).solve(values, degree);
}

Band band_about(const Polynomial& polynomial, double confidence = 0.95) {
    const auto degree = static_cast<int>(polynomial.coefficients.size()) - 1;
    return {[&polynomial](double u) { return polynomial.at(u); }, nodes_for(degree), confidence};
}

TEST(FittedPolynomial, HasTheValuesSlopesAndErrorsOfLeastSquares) {
    const Polynomial cubic = polynomial_through([](double u) { return 2 * u * u * u - u + 5; }, 1, 3);
    EXPECT_NEAR(cubic.at(0.33).value, 2 * 0.33 * 0.33 * 0.33 - 0.33 + 5, 1e-12);
    EXPECT_NEAR(cubic.slope_at(0.33).value, 6 * 0.33 * 0.33 - 1, 1e-12);

    const Polynomial line = polynomial_through([](double u) { return u; }, 3, 1);
    const double squares = 2 * 2870 / 400.0;  // Of the places.
    EXPECT_NEAR(line.at(0).se(), 3 / std::sqrt(41), 1e-12);
    EXPECT_NEAR(line.slope_at(0.7).se(), 3 / std::sqrt(squares), 1e-12);
}

TEST(FittedBand, IsTheQuantileOfTheLargestDeviation) {
    constexpr int draws = 20'000;
    std::mt19937_64 random(1);
    std::normal_distribution<double> normal;
    for (const int degree : {1, 4, 12}) {
        const Polynomial polynomial = polynomial_through([](double) { return 0; }, 1, degree);
        std::vector<Noisy> along;
        for (const double u : nodes_for(2 * degree)) along.push_back(polynomial.at(u));
        const double factor = band_about(polynomial).factor();
        int held = 0;
        for (int draw = 0; draw < draws; ++draw) {
            Noisy drawn{0, std::vector<double>(degree + 1)};
            for (double& number : drawn.loads) number = normal(random);
            const auto holds = [&](const Noisy& one) { return std::abs(one.covariance(drawn)) <= factor * one.se(); };
            held += std::ranges::all_of(along, holds) ? 1 : 0;
        }
        EXPECT_NEAR(static_cast<double>(held) / draws, 0.95, 0.006) << "degree " << degree;
    }
}

TEST(FittedBand, ShowsASignChangeOnlyIfItLeavesZeroOnBothSides) {
    const auto dipping = [](double u) { return u * u - 0.04; };
    const Polynomial rough = polynomial_through(dipping, 0.1, 2);
    EXPECT_THAT(band_about(rough).sign_changes(), testing::IsEmpty());

    const Polynomial fine = polynomial_through(dipping, 0.01, 2);
    const std::vector<SignChange> changes = band_about(fine).sign_changes();
    ASSERT_EQ(changes.size(), 2U);
    EXPECT_FALSE(changes[0].rises);
    EXPECT_TRUE(changes[1].rises);
    EXPECT_NEAR(changes[0].at, -0.2, 1e-9);
    EXPECT_NEAR(changes[1].at, 0.2, 1e-9);
    EXPECT_NEAR(fine.at(changes[1].low).value / fine.at(changes[1].low).se(), -1.96, 1e-3);
    EXPECT_NEAR(fine.at(changes[1].high).value / fine.at(changes[1].high).se(), 1.96, 1e-3);
}

TEST(FittedCoordinate, GoesThereAndBack) {
    const std::vector<std::tuple<std::string, double, double, std::string>> cases{
        {"n", 3, 1000, "ln n"},
        {"q", 0, 1, "q"},
        {"r", 0, 0.9, "r - ln(1 - r) / 8"},
        {"p", 1e-12, 0.999999, "ln p - ln(1 - p) / 8"}};
    for (const auto& [parameter, low, high, name] : cases) {
        const Coordinate coordinate(parameter_named(parameter), low, high);
        EXPECT_EQ(coordinate.name(), name);
        EXPECT_NEAR(coordinate.u_of(low), -1, 1e-12);
        EXPECT_NEAR(coordinate.u_of(high), 1, 1e-12);
        for (const double u : {-0.99, -0.3, 0.5, 0.99}) {
            const double x = coordinate.x_of(u);
            EXPECT_NEAR(coordinate.u_of(x), u, 1e-9) << name;
            EXPECT_NEAR((coordinate.x_of(u + 1e-4) - coordinate.x_of(u - 1e-4)) * coordinate.du_dx(x), 2e-4, 1e-8);
        }
    }
}

}  // namespace
}  // namespace ringmarch::detail
