#include "engines/cpu/cpu_engine.hpp"

#include <fmt/format.h>

#include "model/prepared_point.hpp"
#include "model/traits.hpp"

namespace ringmarch::detail {
namespace {

/// Words times trials, at some 50 bytes each. Past this, waiting for memory costs more than spreading does.
constexpr std::int64_t most_words_side_by_side = 1 << 16;
/// A spread trial passes the look on over its empty words one by one, so where they are common it loses more.
constexpr std::int64_t most_sparse_words_side_by_side = 1 << 17;

bool looks_over_empty_words(const Point& point) {
    constexpr double sparse = 0.04;
    return point.n > word_bits && traits_of(point).rational_switches &&
           locust_moments(point).mean < sparse * point.n * point.k;
}

/// What a step costs a spread trial, if a word of one trial side by side costs 1. Wider vectors lose more at the ends
/// of tracks, and between passes.
double spread_cost(const VectorTarget& target, const Shape& shape) {
    const double long_tracks = target.lanes < 16 ? 1.4 : 1.8;
    return (shape.track_words == 1 ? 1.3 : long_tracks) * shape.words + 4 * target.lanes;
}

/// Up to this many trials take less time one after another, spread, than together among idle lanes.
Word most_to_spread(const VectorTarget& target, const Shape& shape, const Loops& loops) {
    return static_cast<Word>(loops.trials * shape.words / spread_cost(target, shape));
}

class CpuEngine final : public Engine {
  public:
    CpuEngine(const VectorTarget& target, Grouping grouping) : target_(&target), grouping_(grouping) {}

    [[nodiscard]] std::string name() const override {
        if (grouping_ == Grouping::automatic) return fmt::format("cpu ({})", target_->name);
        return fmt::format("cpu ({}, {})", target_->name, grouping_ == Grouping::spread ? "spread" : "side by side");
    }
    [[nodiscard]] std::uint64_t width(const Point& point) const override {
        return loops_for(*target_, shape_of(point.n, point.k), max_trials, grouping_, looks_over_empty_words(point))
            .trials;
    }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        const PreparedPoint prepared(point, seed, control.estimator, control.at);
        TallyBuilder tally(seed, range, control, point.k);
        const Shape& shape = prepared.plan().shape;
        const Loops& loops = loops_for(*target_, shape, range.size(), grouping_, looks_over_empty_words(point));
        const Word last_trials = grouping_ == Grouping::automatic ? most_to_spread(*target_, shape, loops) : 0;
        if (!loops.run(prepared.plan(), range, control, tally, last_trials, nullptr)) return std::nullopt;
        return std::move(tally).finish();
    }

    const VectorTarget* target_;
    Grouping grouping_;
};

}  // namespace

const Loops& loops_for(const VectorTarget& target, const Shape& shape, std::uint64_t trials, Grouping grouping,
                       bool sparse) {
    const std::size_t length = shape.track_words == 1 ? 0 : 1;
    const Loops& side_by_side = target.side_by_side.at(length);
    if (grouping == Grouping::automatic) {
        const bool fits = std::int64_t{shape.words} * side_by_side.trials <=
                          (sparse ? most_sparse_words_side_by_side : most_words_side_by_side);
        if (fits && trials > most_to_spread(target, shape, side_by_side)) return side_by_side;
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
    if (avx512 && __builtin_cpu_supports("gfni") && __builtin_cpu_supports("avx512vpopcntdq"))
        targets.push_back(&avx512gfni_target);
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

std::unique_ptr<Engine> make_cpu_engine(const VectorTarget& target, Grouping grouping) {
    return std::make_unique<CpuEngine>(target, grouping);
}

}  // namespace ringmarch::detail
