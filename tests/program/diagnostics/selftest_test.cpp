#include "diagnostics/selftest.hpp"

#include "engines/cpu/cpu_engine.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

/// Right but for one trial in each range, or for one of the controls' sums.
class SlightlyWrong final : public Engine {
  public:
    explicit SlightlyWrong(bool in_controls) : in_controls_(in_controls) {}

    [[nodiscard]] std::string name() const override { return "wrong"; }
    [[nodiscard]] std::uint64_t width(const Point& /*point*/) const override { return 1; }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        std::optional<Tally> tally = make_cpu_engine()->run(point, seed, range, control);
        if (!in_controls_) ++control.results->back().steps;
        if (in_controls_ && control.estimator == Estimator::controlled) ++tally.value().controls.products.back().low;
        return tally;
    }

    bool in_controls_;
};

TEST(Selftest, PassesRightEnginesAndNamesAWrongOne) {
    std::vector<Candidate> candidates;
    candidates.push_back({"right", make_cpu_engine()});
    candidates.push_back({"wrong", std::make_unique<SlightlyWrong>(false)});
    candidates.push_back({"biased", std::make_unique<SlightlyWrong>(true)});
    std::string text;
    EXPECT_FALSE(selftest(candidates, [&](std::string_view line) { text += line; }));
    EXPECT_THAT(text, testing::AllOf(testing::HasSubstr("right: ok"), testing::HasSubstr("wrong: FAILED: trial 39"),
                                     testing::HasSubstr("biased: FAILED: the controlled tally")));
}

}  // namespace
}  // namespace ringmarch::detail
