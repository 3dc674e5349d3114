#include "diagnostics/selftest.hpp"

#include "engines/cpu/cpu_engine.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

/// Right but for one trial in each range.
class SlightlyWrong final : public Engine {
  public:
    [[nodiscard]] std::string name() const override { return "wrong"; }
    [[nodiscard]] std::uint64_t width(const Point& /*point*/) const override { return 1; }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        std::optional<Tally> tally = make_cpu_engine()->run(point, seed, range, control);
        ++control.results->back().steps;
        return tally;
    }
};

TEST(Selftest, PassesRightEnginesAndNamesAWrongOne) {
    std::vector<Candidate> candidates;
    candidates.push_back({"right", make_cpu_engine()});
    candidates.push_back({"wrong", std::make_unique<SlightlyWrong>()});
    std::string text;
    EXPECT_FALSE(selftest(candidates, [&](std::string_view line) { text += line; }));
    EXPECT_THAT(text, testing::AllOf(testing::HasSubstr("right: ok"), testing::HasSubstr("wrong: FAILED: trial 39")));
}

}  // namespace
}  // namespace ringmarch::detail
