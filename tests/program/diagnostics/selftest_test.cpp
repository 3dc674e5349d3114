#include "diagnostics/diagnostics.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

enum class Fault : std::uint8_t { trial, controls, observables };

/// Right but for one trial in each range, or for one sum.
class SlightlyWrong final : public Engine {
  public:
    explicit SlightlyWrong(Fault fault) : fault_(fault) {}

    [[nodiscard]] std::string name() const override { return "wrong"; }
    [[nodiscard]] std::uint64_t width(const Point& /*point*/) const override { return 1; }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        std::optional<Tally> tally = make_cpu_engine()->run(point, seed, range, control);
        if (fault_ == Fault::trial) ++control.results->back().steps;
        if (fault_ == Fault::observables && !control.at.empty()) ++tally.value().observed.sums.back().values;
        if (fault_ == Fault::controls && control.estimator == Estimator::controlled)
            ++tally.value().controls.products.back().low;
        return tally;
    }

    Fault fault_;
};

TEST(Selftest, PassesRightEnginesAndNamesAWrongOne) {
    std::vector<Candidate> candidates;
    candidates.push_back({"right", make_cpu_engine()});
    candidates.push_back({"wrong", std::make_unique<SlightlyWrong>(Fault::trial)});
    candidates.push_back({"biased", std::make_unique<SlightlyWrong>(Fault::controls)});
    candidates.push_back({"blind", std::make_unique<SlightlyWrong>(Fault::observables)});
    candidates.push_back({"shallow", make_cpu_engine(), []() -> std::string { throw std::runtime_error("further"); }});
    std::vector<std::string> findings;
    selftest(candidates, [&](const Finding& one) {
        findings.push_back(one.engine + (one.passed ? ": ok" : ": FAILED: " + one.detail));
    });
    EXPECT_THAT(findings,
                testing::ElementsAre("right: ok", testing::HasSubstr("wrong: FAILED: trial 39"),
                                     testing::HasSubstr("biased: FAILED: the controlled tally"),
                                     testing::HasSubstr("blind: FAILED: the observables"), "shallow: FAILED: further"));
}

}  // namespace
}  // namespace ringmarch::detail
