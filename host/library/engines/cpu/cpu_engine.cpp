#include "engines/cpu/cpu_engine.hpp"

#include <fmt/format.h>

#include "model/prepared_point.hpp"

namespace ringmarch::detail {
namespace {

/// Past this many words over all trials, their planes outgrow a second-level cache of 512 KB.
constexpr std::int64_t most_words_side_by_side = 1 << 13;

/// In the time that one word of one trial takes for a step. The last trials of a range leave the others' lanes idle
/// for about two rounds. A spread trial pays a little more for each word, and waits for each of its short passes.
bool spreading_is_sooner(double trials, double words, double together, double lanes) {
    return trials * (1.15 * words + 4 * lanes) < (trials + 2 * together) * words;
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
        if (fits && !spreading_is_sooner(static_cast<double>(trials), shape.words, side_by_side.trials, target.lanes))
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
