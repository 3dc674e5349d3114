// `ringmarch fit`, and `plot --fit`.

#include <fmt/format.h>

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;

std::string sweep_to_fit(const std::string& options) {
    return "run --layout '>.>/.<.' -p 0.05:0.95:log21 --trials 4000 " + options;
}

class Fitting : public ProgramTest {};

TEST_F(Fitting, FindsTheKnownSlopeAndMinimumOfThePapersArena) {
    points_of("run -q 0 -p 0.06:0.5:log15 --trials 3e4 --estimator controlled --out sparse");
    const json curve = json_of("fit sparse --at 0.1").at("curves").at(0);
    EXPECT_EQ(curve.at("x"), "p");
    EXPECT_EQ(curve.at("fixed").at("q"), 0);
    EXPECT_EQ(curve.at("smooth"), true);
    EXPECT_EQ(curve.at("degree").get<int>() + 1 + curve.at("dof").get<int>(), 15);
    const json& value = curve.at("values").at(0);
    EXPECT_NEAR(value.at("slope"), -170, 12);
    EXPECT_DOUBLE_EQ(value.at("exponent"), 0.1 * value.at("slope").get<double>() / value.at("mean").get<double>());
    ASSERT_EQ(curve.at("turns").size(), 1U);
    const json& turn = curve.at("turns").at(0);
    EXPECT_EQ(turn.at("kind"), "minimum");
    EXPECT_NEAR(turn.at("x"), 0.193, 0.015);
    EXPECT_NEAR(turn.at("mean"), 117.01, 0.2);
}

TEST_F(Fitting, ComparesCurvesAcrossStoresAsWithinOne) {
    points_of(sweep_to_fit("-r 0,0.3 --out both"));
    points_of(sweep_to_fit("-r 0 --out steady"));
    points_of(sweep_to_fit("-r 0.3 --out stalling"));
    const json within = json_of("fit both");
    const json across = json_of("fit steady stalling");
    ASSERT_EQ(within.at("crossings").size(), 1U);
    EXPECT_EQ(within.at("crossings").at(0).at("curves"), json({0, 1}));
    EXPECT_EQ(across.at("crossings"), within.at("crossings"));
    EXPECT_EQ(across.at("ratios"), within.at("ratios"));
    EXPECT_THAT(ringmarch("fit both").out, testing::ContainsRegex("ratio +r = 0 over r = 0.3\ncrossing +p = 0\\."));
    expect_refusal("fit both steady", {"share their trials", "merge"});
}

TEST_F(Fitting, UsesTheStoredEstimatorAndChangesNoStore) {
    points_of(sweep_to_fit("--estimator controlled --out store"));
    const auto before = contents_of("store");
    const auto error_by = [&](const std::string& options) {
        return json_of("fit store --at 0.3" + options).at("curves").at(0).at("values").at(0).at("se").get<double>();
    };
    EXPECT_EQ(error_by(""), error_by(" --estimator controlled"));
    EXPECT_LT(error_by(""), 0.8 * error_by(" --estimator plain"));
    EXPECT_EQ(contents_of("store"), before);
}

TEST_F(Fitting, PrintsTheSameValuesAsCsv) {
    points_of(sweep_to_fit("--out store"));
    const json value = json_of("fit store --at 0.3").at("curves").at(0).at("values").at(0);
    const std::string csv = ringmarch("fit store --at 0.3 --format csv").out;
    EXPECT_THAT(csv, HasSubstr(",smooth,x,mean,se,ci_low,ci_high,band_low,band_high,slope,slope_se,exponent,"));
    EXPECT_THAT(
        csv, HasSubstr(fmt::format(",true,0.3,{},{},", value.at("mean").get<double>(), value.at("se").get<double>())));
}

TEST_F(Fitting, NamesWhatItLeavesOut) {
    points_of("run -p 0:0.5:0.05 --trials 500 --out store");
    const json left_out = json_of("fit store").at("curves").at(0).at("left_out");
    EXPECT_EQ(left_out, json::parse(R"([{"x":0.0,"reason":"most trials did not finish","store":0,"point":0}])"));
    EXPECT_THAT(ringmarch("fit store").err, HasSubstr("leaves out p = 0 (most trials did not finish)"));
}

TEST_F(Fitting, GivesAdviceThatRunTakes) {
    points_of(sweep_to_fit("--seed 4 --estimator controlled --out store"));
    // The first round raises the degree.
    for (int round = 0; round < 2; ++round) {
        const Finished advice = ringmarch("fit store --advise --band 1%");
        EXPECT_THAT(advice.err, HasSubstr("into the same store"));
        write_file("more.csv", advice.out);
        const Finished more = ringmarch("run --points more.csv --out store");
        EXPECT_EQ(more.status, 0) << more.err;
        EXPECT_THAT(more.err, testing::Not(HasSubstr("warning")));
    }
    EXPECT_THAT(ringmarch("fit store --advise --band 1%").err, HasSubstr("within 1% already"));
}

TEST_F(Fitting, RefusesBadInputByName) {
    points_of(sweep_to_fit("--out store"));
    points_of("observe -p 0.1:0.5:0.1 --at 3 --trials 10 --out observed");
    expect_refusal("fit store --at 0.01", {"--at 0.01", "never extrapolates", "0.05 to 0.95"});
    expect_refusal("fit store --x q", {"--x q", "do not sweep"});
    expect_refusal("fit store --x speed", {"--x speed"});
    expect_refusal("fit store --where 'p>0.7'", {"too few points", "needs 5"});
    expect_refusal("fit store --where 'q=0'", {"--where", "no point"});
    expect_refusal("fit store --band 1%", {"--band", "--advise"});
    expect_refusal("fit store --advise --format json", {"--format", "CSV"});
    expect_refusal("fit observed", {"observe"});
    expect_refusal("plot store --fit --kind survival", {"--kind", "--fit"});
}

}  // namespace
}  // namespace ringmarch
