#include "engines/cpu/cpu_engine.hpp"

#include <fmt/format.h>

#include "model/prepared_point.hpp"

namespace ringmarch::detail {
namespace {

/// Words times lanes, at some 60 bytes each. Past this, a thread runs one trial at a time.
constexpr std::int64_t most_vector_words = 1 << 21;

class CpuEngine final : public Engine {
  public:
    explicit CpuEngine(const VectorTarget& target) : target_(&target) {}

    [[nodiscard]] std::string name() const override { return fmt::format("cpu ({})", target_->name); }
    [[nodiscard]] std::uint64_t width(const Point& point) const override { return target_for(point).lanes; }

  private:
    [[nodiscard]] const VectorTarget& target_for(const Point& point) const {
        const std::int64_t words = shape_of(point.n, point.k).words;
        return words * target_->lanes <= most_vector_words ? *target_ : scalar_target;
    }

    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        const PreparedPoint prepared(point, seed, control.estimator, control.at);
        TallyBuilder tally(seed, range, control, point.k);
        if (!target_for(point).run(prepared.plan(), range, control, tally)) return std::nullopt;
        return std::move(tally).finish();
    }

    const VectorTarget* target_;
};

}  // namespace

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
    targets.push_back(&scalar_target);
    return targets;
}

std::unique_ptr<Engine> make_cpu_engine(const VectorTarget& target) { return std::make_unique<CpuEngine>(target); }

}  // namespace ringmarch::detail
