#include "engines/cpu/cpu_engine.hpp"

#include <fmt/format.h>

#include "model/prepared_point.hpp"

namespace ringmarch::detail {
namespace {

/// Words times trials, at some 50 bytes each. Past this, waiting for memory costs more than spreading does.
constexpr std::int64_t most_words_side_by_side = 1 << 16;

/// The costs are in the time that one word of one trial takes for a step, side by side.
bool spreading_is_sooner(const Shape& shape, double trials, double together, double lanes) {
    const double spread_word = shape.track_words == 1 ? 1.3 : 1.8;
    const double waits_between_passes = 4 * lanes;
    const double idle_trials = 1.5 * together;  // While the last ones of a range finish.
    return trials * (spread_word * shape.words + waits_between_passes) < (trials + idle_trials) * shape.words;
}

class CpuEngine final : public Engine {
  public:
    CpuEngine(const VectorTarget& target, Grouping grouping) : target_(&target), grouping_(grouping) {}

    [[nodiscard]] std::string name() const override {
        return fmt::format("cpu ({}{})", target_->name, grouping_ == Grouping::spread ? ", spread" : "");
    }
    [[nodiscard]] std::uint64_t width(const Point& point) const override {
        return loops_for(*target_, shape_of(point.n, point.k), max_trials, grouping_).trials;
    }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        const PreparedPoint prepared(point, seed, control.estimator, control.at);
        TallyBuilder tally(seed, range, control, point.k);
        const Loops& loops = loops_for(*target_, prepared.plan().shape, range.size(), grouping_);
        if (!loops.run(prepared.plan(), range, control, tally)) return std::nullopt;
        return std::move(tally).finish();
    }

    const VectorTarget* target_;
    Grouping grouping_;
};

}  // namespace

const Loops& loops_for(const VectorTarget& target, const Shape& shape, std::uint64_t trials, Grouping grouping) {
    const std::size_t length = shape.track_words == 1 ? 0 : 1;
    const Loops& side_by_side = target.side_by_side.at(length);
    if (grouping == Grouping::automatic) {
        const bool fits = std::int64_t{shape.words} * side_by_side.trials <= most_words_side_by_side;
        if (fits && !spreading_is_sooner(shape, static_cast<double>(trials), side_by_side.trials, target.lanes))
            return side_by_side;
    }
    return grouping == Grouping::side_by_side ? side_by_side : target.spread.at(length);
}

std::vector<const VectorTarget*> supported_targets() {
    std::vector<const VectorTarget*> targets;
#ifdef RINGMARCH_X86_TARGETS
    // The features that Highway compiles each target with. Asking the compiler's runtime, not Highway's,
    // leaves the installed library with nothing of Highway to link.
    const bool sse4 = __builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("popcnt") &&
                      __builtin_cpu_supports("aes") && __builtin_cpu_supports("pclmul");
    const bool avx2 = sse4 && __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
                      __builtin_cpu_supports("bmi2") && __builtin_cpu_supports("fma");
    const bool avx512 = avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
                        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw");
    if (avx512) targets.push_back(&avx512_target);
    if (avx2) targets.push_back(&avx2_target);
    if (sse4) targets.push_back(&sse4_target);
#endif
#ifdef RINGMARCH_NEON_TARGET
    targets.push_back(&neon_target);  // Every 64-bit ARM processor has it.
#endif
    targets.push_back(&scalar_target);
    return targets;
}

std::vector<Grouping> groupings_of(const VectorTarget& target) {
    if (target.lanes == 1) return {Grouping::side_by_side};
    return {Grouping::side_by_side, Grouping::spread};
}

std::unique_ptr<Engine> make_cpu_engine(const VectorTarget& target, Grouping grouping) {
    return std::make_unique<CpuEngine>(target, grouping);
}

}  // namespace ringmarch::detail
