// How often a fit's intervals hold the exact curve of a Markov chain.

#include <boost/math/tools/minima.hpp>

#include "support/fitting.hpp"
#include "support/markov_chain.hpp"

namespace ringmarch {
namespace {

constexpr int fitted_sweeps = 400;

class Share {
  public:
    void count(bool holds) {
        hits_ += holds ? 1 : 0;
        ++all_;
    }
    [[nodiscard]] double value() const { return hits_ / all_; }

  private:
    double hits_ = 0;
    double all_ = 0;
};

auto is_near_95_percent() { return testing::AllOf(testing::Ge(0.92), testing::Le(0.98)); }

/// The exact mean along p.
struct ExactCurve {
    Point point;

    double operator()(double p) const {
        Point moved = point;
        moved.p = p;
        return exact_mean(moved);
    }
    [[nodiscard]] double slope(double p) const { return ((*this)(1.0001 * p) - (*this)(0.9999 * p)) / (0.0002 * p); }
    [[nodiscard]] std::vector<FitValue> at(const std::vector<double>& places) const {
        std::vector<FitValue> values;
        values.reserve(places.size());
        for (const double p : places)
            values.push_back({.x = p, .mean = (*this)(p), .slope = slope(p), .exponent = p * slope(p) / (*this)(p)});
        return values;
    }
};

struct CurveCoverage {
    Share values;
    Share slopes;
    Share exponents;
    Share band;
    Share smooth;

    void count(const FittedCurve& curve, const std::vector<FitValue>& exact) {
        smooth.count(curve.smooth);
        if (!curve.smooth) return;
        bool is_in_band = true;
        for (const FitValue& truth : exact) {
            const FitValue value = curve.value_at(truth.x);
            values.count(value.ci_low <= truth.mean && truth.mean <= value.ci_high);
            slopes.count(std::abs(value.slope - truth.slope) <= 1.96 * value.slope_se);
            exponents.count(std::abs(value.exponent - truth.exponent) <= 1.96 * value.exponent_se);
            is_in_band = is_in_band && value.band_low <= truth.mean && truth.mean <= value.band_high;
        }
        band.count(is_in_band);
    }

    void expect_as_promised() const {
        std::cout << "values " << values.value() << ", slopes " << slopes.value() << ", exponents " << exponents.value()
                  << ", band " << band.value() << ", smooth " << smooth.value() << '\n';
        EXPECT_THAT(values.value(), is_near_95_percent());
        EXPECT_THAT(slopes.value(), is_near_95_percent());
        EXPECT_THAT(exponents.value(), is_near_95_percent());
        EXPECT_THAT(band.value(), testing::AllOf(testing::Ge(0.90), testing::Le(0.99)));
        EXPECT_GE(smooth.value(), 0.95);
    }
};

TEST(FitCoverage, HoldsForValuesSlopesAndAMinimum) {
    const Sweep sweep{.start = {three_locusts()}, .p = parse_real_sweep("0.02:0.95:log41")};
    const ExactCurve curve{points_of(sweep).front()};
    const std::vector<FitValue> exact = curve.at(parse_real_sweep("0.02:0.95:log100"));
    const auto [lowest_p, lowest] = boost::math::tools::brent_find_minima(curve, 0.3, 0.9, 20);
    CurveCoverage coverage;
    Share places;
    Share depths;
    for (int seed = 0; seed < fitted_sweeps; ++seed) {
        const FittedCurve fitted = fit(swept(sweep, 2000, seed)).curves.at(0);
        coverage.count(fitted, exact);
        // A sweep that finds no minimum, or another turn too, counts as a miss.
        const bool has_one = fitted.turns.size() == 1 && fitted.turns[0].kind == Turn::Kind::minimum;
        places.count(has_one && fitted.turns[0].x_low <= lowest_p && lowest_p <= fitted.turns[0].x_high);
        depths.count(has_one && std::abs(fitted.turns[0].mean - lowest) <= 1.96 * fitted.turns[0].se);
    }
    coverage.expect_as_promised();
    std::cout << "the minimum's place " << places.value() << ", and its mean " << depths.value() << '\n';
    EXPECT_THAT(places.value(), is_near_95_percent());
    EXPECT_THAT(depths.value(), is_near_95_percent());
}

// The logarithm of such a mean is too low by more than the fit's error.
TEST(FitCoverage, HoldsForManyPointsOfFewTrials) {
    const Sweep sweep{.start = {three_locusts()}, .p = parse_real_sweep("0.1:0.8:log600")};
    const std::vector<FitValue> exact = ExactCurve{points_of(sweep).front()}.at(parse_real_sweep("0.1:0.8:log40"));
    CurveCoverage coverage;
    for (int seed = 0; seed < fitted_sweeps / 2; ++seed)
        coverage.count(fit(swept(sweep, 10, seed)).curves.at(0), exact);
    coverage.expect_as_promised();
}

TEST(FitCoverage, HoldsForTheControlledEstimator) {
    const Sweep sweep{.start = {three_locusts()}, .p = parse_real_sweep("0.1:0.8:log30")};
    const std::vector<FitValue> exact = ExactCurve{points_of(sweep).front()}.at(parse_real_sweep("0.1:0.8:log40"));
    CurveCoverage coverage;
    for (int seed = 0; seed < fitted_sweeps / 2; ++seed) {
        const Results results = swept(sweep, 1024, seed, Estimator::controlled);
        ASSERT_EQ(results.points.front().summary.estimator, Estimator::controlled);
        coverage.count(fit(results).curves.at(0), exact);
    }
    coverage.expect_as_promised();
}

// It ends just before its minimum, where it is nearly flat.
TEST(FitCoverage, ACurveThatOnlyFallsSeldomTurns) {
    const Sweep sweep{.start = {three_locusts()}, .p = parse_real_sweep("0.2:0.62:lin43")};
    for (const FitValue& exact : ExactCurve{points_of(sweep).front()}.at(sweep.p)) ASSERT_LT(exact.slope, 0);
    Share turning;
    for (int seed = 0; seed < fitted_sweeps; ++seed)
        turning.count(!fit(swept(sweep, 500, seed)).curves.at(0).turns.empty());
    std::cout << "turning " << turning.value() << '\n';
    EXPECT_LE(turning.value(), 0.05);
}

TEST(FitCoverage, HoldsForARatioAndACrossing) {
    const Sweep sweep{.start = {three_locusts()}, .p = parse_real_sweep("0.1:0.9:log25"), .r = {0, 0.3}};
    const std::vector<Point> points = points_of(sweep);
    const auto exact_ratio = [&](double p) { return ExactCurve{points[0]}(p) / ExactCurve{points[1]}(p); };
    const auto [crossing_p, miss] =
        boost::math::tools::brent_find_minima([&](double p) { return std::abs(exact_ratio(p) - 1); }, 0.1, 0.9, 20);
    ASSERT_LT(miss, 1e-4);
    std::vector<double> exact(sweep.p.size());
    std::ranges::transform(sweep.p, exact.begin(), exact_ratio);
    Share ratios;
    Share band;
    Share crossings;
    for (int seed = 0; seed < fitted_sweeps / 2; ++seed) {
        const Fit fitted = fit(swept(sweep, 2000, seed));
        // A sweep that is taken not to be smooth has no ratios, and counts as a miss of the band and the crossing.
        bool is_in_band = !fitted.ratios.empty();
        for (std::size_t index = 0; !fitted.ratios.empty() && index < exact.size(); ++index) {
            const RatioValue& value = fitted.ratios.at(0).values.at(index);
            ratios.count(value.ci_low <= exact[index] && exact[index] <= value.ci_high);
            is_in_band = is_in_band && value.band_low <= exact[index] && exact[index] <= value.band_high;
        }
        band.count(is_in_band);
        crossings.count(fitted.crossings.size() == 1 && fitted.crossings[0].x_low <= crossing_p &&
                        crossing_p <= fitted.crossings[0].x_high);
    }
    std::cout << "ratios " << ratios.value() << ", band " << band.value() << ", crossing " << crossings.value() << '\n';
    EXPECT_THAT(ratios.value(), is_near_95_percent());
    EXPECT_GE(band.value(), 0.90);
    EXPECT_THAT(crossings.value(), is_near_95_percent());
}

// On a lone track, q changes nothing but the draws.
TEST(FitCoverage, EqualCurvesSeldomCross) {
    const Sweep sweep{.start = {Layout{">.><.<.."}}, .q = {0, 1}, .r = parse_real_sweep("0:0.6:lin13")};
    Share crossing;
    for (int seed = 0; seed < fitted_sweeps / 2; ++seed)
        crossing.count(!fit(swept(sweep, 500, seed)).crossings.empty());
    EXPECT_LE(crossing.value(), 0.05);
}

}  // namespace
}  // namespace ringmarch
