// Each interval against a known answer, over many seeds.

#include <cmath>
#include <numbers>

#include "support/data.hpp"
#include "support/records.hpp"

namespace ringmarch::detail {
namespace {

/// How often each kind of interval held its true value.
class Coverage {
  public:
    void add(const std::string& name, double low, double truth, double high) {
        ++counts_[name].second;
        counts_[name].first += low <= truth && truth <= high ? 1 : 0;
    }
    void add_mean(const std::string& name, const Summary& summary, double truth) {
        add(name, summary.ci_low.value(), truth, summary.ci_high.value());
    }

    [[nodiscard]] double share(const std::string& name) const {
        const auto [held, given] = counts_.at(name);
        std::cout << name << ": " << held << " of " << given << " covered\n";
        return static_cast<double>(held) / given;
    }
    [[nodiscard]] int given(const std::string& name) const { return counts_.at(name).second; }

  private:
    std::map<std::string, std::pair<int, int>> counts_;
};

Tally trials_of(const Point& point, std::uint64_t seed, std::uint64_t trials, const RunControl& control = {}) {
    return make_engine(Backend::cpu)->run(point, seed, {0, trials}, control).value();
}

/// Two segments that fill a ring have one fair conflict a step. For each step, the law of the clockwise one's size.
std::vector<std::vector<double>> sizes_in_full_ring(std::size_t clockwise, std::size_t n, std::size_t steps) {
    std::vector laws(steps + 1, std::vector<double>(n + 1));
    laws[0][clockwise] = 1;
    for (std::size_t step = 0; step < steps; ++step) {
        for (std::size_t size = 0; size <= n; ++size) {
            const std::size_t stride = size % n == 0 ? 0 : 1;
            for (const std::size_t next : {size - stride, size + stride}) laws[step + 1][next] += laws[step][size] / 2;
        }
    }
    return laws;
}

const Point& trapping_point() {
    static const Point point = erratic_point(30, 5, Density{0.1}, 0.99999);
    return point;
}

TEST(RareLongTrials, AreAllowedForWhereStudentsIntervalFails) {
    constexpr double true_mean = 138.3;  // With a standard error of 0.4.
    Coverage coverage;
    for (std::uint64_t seed = 0; seed < 100; ++seed) {
        const Tally tally = trials_of(trapping_point(), seed, 512, {.estimator = Estimator::controlled});
        coverage.add_mean("Student's", summarise(tally), true_mean);
        coverage.add_mean("plain", summarise_plain(trapping_point(), tally), true_mean);
        coverage.add_mean("controlled", summarise_controlled(trapping_point(), tally), true_mean);
    }
    EXPECT_LT(coverage.share("Student's"), 0.7);
    EXPECT_GE(coverage.share("plain"), 0.95);
    EXPECT_GE(coverage.share("controlled"), 0.95);
}

TEST(RareLongTrials, AreAllowedForAfterALopsidedStart) {
    const Point point = point_from_layout(std::string(59, '>') + "<");
    Coverage coverage;
    for (std::uint64_t seed = 0; seed < 300; ++seed)
        coverage.add_mean("59 to 1", summarise_plain(point, trials_of(point, seed, 30)), 59);
    EXPECT_GE(coverage.share("59 to 1"), 0.9);
}

TEST(RareLongTrials, KeepAPrecisionGoingUntilTheWiderIntervalMeetsIt) {
    const Tally tally = run_to_demand(trapping_point(), 0, {max_trials, 0.2}).tally;
    const Summary summary = summarise_plain(trapping_point(), tally);
    EXPECT_GT(tally.trials(), 7000U);
    EXPECT_THAT(summary.ci_high.value() / summary.mean.value(), testing::AllOf(testing::Gt(1.1), testing::Le(1.2)));
}

TEST(RareLongTrials, NeedNoRoomPastTheStepLimit) {
    Point point = trapping_point();
    point.max_steps = 1000;
    EXPECT_FALSE(summarise_plain(point, trials_of(point, 0, 2000)).doubt);
}

TEST(RareLongTrials, AreSettledByTheTrialsThatTheDoubtNames) {
    const Point point = erratic_point(30, 5, Density{0.1}, 0.9995);
    const Doubt doubt = summarise_plain(point, trials_of(point, 0, 200)).doubt.value();
    EXPECT_EQ(doubt.cause, Doubt::Cause::large_p);
    EXPECT_FALSE(summarise_plain(point, trials_of(point, 0, 3 * doubt.trials)).doubt);
    EXPECT_TRUE(summarise_plain(point, trials_of(point, 0, doubt.trials / 2)).doubt);
}

TEST(RareLongTrials, ChangeNoDigitOfAnOrdinaryRun) {
    for (const Point& point : {Point{.k = 30}, erratic_point(30, 5, Density{0.5}, 0.02)}) {
        const Tally tally = trials_of(point, 0, 2000);
        const Summary summary = summarise_plain(point, tally);
        EXPECT_FALSE(summary.doubt);
        EXPECT_EQ(summary.ci_low, summarise(tally).ci_low);
        EXPECT_EQ(summary.ci_high, summarise(tally).ci_high);
    }
}

TEST(MeanIntervals, StayAboveZeroAndHaveAWidthUnlessTheyAreExact) {
    const Point lonely{.k = 30, .start = Locusts{2}};
    Coverage coverage;
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        const Summary summary = summarise_plain(lonely, trials_of(lonely, seed, 30));
        EXPECT_GE(summary.ci_low, 0);
        EXPECT_LT(summary.ci_low, summary.ci_high);
        coverage.add_mean("two locusts", summary, 0.0373);
    }
    EXPECT_GE(coverage.share("two locusts"), 0.95);
    for (const Point& certain : {point_from_layout(">...<."), Point{.start = Locusts{1}}, Point{.n = 1}}) {
        const Summary summary = summarise_plain(certain, trials_of(certain, 0, 30));
        EXPECT_EQ(summary.ci_low.value(), summary.ci_high.value()) << describe(certain);
        EXPECT_FALSE(summary.doubt);
    }
    Point stalling = point_from_layout(">...<.");
    stalling.r = 1e-9;
    EXPECT_EQ(summarise_plain(stalling, trials_of(stalling, 0, 30)).doubt.value().cause, Doubt::Cause::no_spread);
}

TEST(OtherIntervals, CoverTheExactLawOfAFullRing) {
    constexpr int seeds = 600;
    const Point point = point_from_layout(">>>>>><<<<<<<<<<<<<<");
    const auto laws = sizes_in_full_ring(6, 20, 2000);
    const std::vector shares{0.25, 0.5, 0.9, 0.99};
    const auto exact_quantile = [&](double share) {
        const auto found =
            std::ranges::find_if(laws, [&](const auto& law) { return law.front() + law.back() >= share; });
        return static_cast<double>(found - laws.begin());
    };
    Coverage coverage;
    for (std::uint64_t seed = 0; seed < seeds; ++seed) {
        const Tally tally = trials_of(point, seed, 1500);
        const Summary summary = summarise_plain(point, tally);
        for (const Quantile& one : quantiles_of(tally, shares)) {
            coverage.add(quantile_name(one.share), static_cast<double>(one.ci_low.value()), exact_quantile(one.share),
                         static_cast<double>(one.ci_high.value()));
        }
        coverage.add("clockwise", summary.clockwise.value().low, 0.3, summary.clockwise.value().high);
        if (const std::optional<Tail> tail = summary.tail) {
            coverage.add("tail", tail->rate - 1.96 * tail->se, -std::log(std::cos(std::numbers::pi / 20)),
                         tail->rate + 1.96 * tail->se);
        }
    }
    for (const char* name : {"q25", "median", "q90", "q99", "clockwise", "tail"}) EXPECT_GE(coverage.share(name), 0.93);
    // Many trials share each of the earlier times, which makes their intervals cover more.
    for (const char* name : {"q99", "clockwise", "tail"}) EXPECT_LT(coverage.share(name), 0.98);
    EXPECT_GT(coverage.given("tail"), 0.95 * seeds);
}

TEST(OtherIntervals, CoverTheExactShareOfNever) {
    Coverage coverage;
    for (const Row& row : parse_csv(read_file(data_path("exact.csv")))) {
        const double never = std::stod(row.at("never"));
        for (std::uint64_t seed = 0; never > 0 && never < 1 && seed < 300; ++seed) {
            const Interval interval = summarise(trials_of(point_of(row), seed, 300)).never.value();
            coverage.add("never", interval.low, never, interval.high);
        }
    }
    EXPECT_THAT(coverage.share("never"), testing::AllOf(testing::Ge(0.93), testing::Lt(0.985)));
}

TEST(OtherIntervals, CoverAnObservableNearItsBound) {
    const Point point = point_from_layout(">>><<<");
    const std::vector<double> law = sizes_in_full_ring(3, 6, 30).back();
    double order = 0;
    for (std::size_t size = 0; size < law.size(); ++size)
        order += law[size] * std::abs(static_cast<double>(size) - 3) / 3;
    const std::vector<std::uint64_t> at{30};
    Coverage coverage;
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        const Reading reading = curve_of(point, trials_of(point, seed, 30, {.at = at}), Observable::order).at(0);
        coverage.add("order", reading.ci_low.value(), order, reading.ci_high.value());
        coverage.add("order, by Student", reading.mean.value() - 2.05 * reading.se.value(), order,
                     reading.mean.value() + 2.05 * reading.se.value());
    }
    EXPECT_GE(coverage.share("order"), 0.95);
    EXPECT_LT(coverage.share("order, by Student"), 0.6);
}

TEST(OtherIntervals, MatchWorkedExamplesAndHoldAtTheLimits) {
    EXPECT_NEAR(interval_of_share(0, 100).high, 1 - std::pow(0.025, 0.01), 1e-9);
    EXPECT_NEAR(interval_of_share(3, 10).low, 0.066740, 1e-6);
    EXPECT_NEAR(interval_of_share(3, 10).high, 0.652453, 1e-6);
    Tally tally;
    for (std::uint64_t steps = 1; steps <= 100; ++steps) tally.histogram.push_back({steps, 1});
    tally.finished = 100;
    const std::vector<Quantile> quantiles = quantiles_of(tally, std::array{0.5, 0.07, 0.99});
    EXPECT_THAT(quantiles[0], testing::FieldsAre(0.5, 50U, 40U, 61U));
    EXPECT_EQ(quantiles[1].steps, 7U);
    EXPECT_FALSE(quantiles[2].ci_high);

    for (Bin& bin : tally.histogram) bin.count = max_trials / 128;
    tally.finished = 100 * (max_trials / 128);
    for (const double confidence : {1e-9, 0.95, 1 - 1e-15}) {
        const Quantile median = quantiles_of(tally, std::array{0.505}, confidence).at(0);
        EXPECT_THAT(median, testing::FieldsAre(0.505, 51U, 51U, 51U));
        for (const std::uint64_t count : {std::uint64_t{1}, std::uint64_t{99'999'999}, max_trials / 3}) {
            const Interval interval = interval_of_share(count, max_trials, confidence);
            EXPECT_THAT(static_cast<double>(count) / max_trials,
                        testing::AllOf(testing::Ge(interval.low), testing::Le(interval.high)));
        }
    }
}

TEST(Tails, HaveNoRateWhereTheyAreThinCutOrNotExponential) {
    const Point ring = point_from_layout(">>>>><<<<<");
    EXPECT_TRUE(summarise(trials_of(ring, 0, 5000)).tail);
    EXPECT_FALSE(summarise(trials_of(ring, 0, 500)).tail);
    Point cut = ring;
    cut.max_steps = 100;
    EXPECT_FALSE(summarise(trials_of(cut, 0, 5000)).tail);
    EXPECT_FALSE(summarise(trials_of(trapping_point(), 0, 5000)).tail);
}

}  // namespace
}  // namespace ringmarch::detail
