#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>
#include <mutex>
#include <tuple>

#include "gpu_survey.hpp"
#include "model/prepared_point.hpp"
#include "ringmarch/error.hpp"
#include "vetting.hpp"

namespace ringmarch::detail {
namespace {

/// What the engines of one GPU have found out, so that each need not.
struct Findings {
    /// The arena's size, the Philox calls of a step, the phases that run, and the rough size of the range.
    using Workload = std::tuple<int, int, int, bool, bool, bool, bool, bool, int>;
    /// One stream earns it while the others wait, since no result may count before it is earned.
    struct Trust {
        std::mutex earning;
        bool earned = false;
    };

    std::string label;
    std::mutex failing;
    std::optional<Message> failure;  ///< The first, which the other streams would only echo.
    std::mutex timing;
    std::map<Workload, GpuKernel> faster;
    std::mutex trusting;
    std::map<std::tuple<std::uint64_t, GpuKernel, bool, bool>, Trust> trust;
};

class CudaEngine final : public Engine {
  public:
    CudaEngine(const GpuOptions& options, std::shared_ptr<Findings> findings)
        : options_(options), findings_(std::move(findings)), runner_(options) {}

    [[nodiscard]] std::string name() const override {
        return options_.kernel == GpuKernel::automatic ? "cuda" : fmt::format("cuda ({})", name_of(options_.kernel));
    }

    [[nodiscard]] std::uint64_t width(const Point& point) const override try {
        check(cudaSetDevice(options_.device), "selecting the device");
        const PreparedPoint prepared(point, 0);
        const bool packs = options_.kernel != GpuKernel::block && runner_.fit(prepared.plan(), GpuKernel::packed);
        return fit(prepared.plan(), packs ? GpuKernel::packed : GpuKernel::block).runners();
    } catch (const OutOfGpuMemory&) {
        return 1;  // Loading the kernel found no room, which a run knows how to make.
    } catch (const GpuFailure& failure) {
        throw named(failure);
    }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override try {
        check(cudaSetDevice(options_.device), "selecting the device");
        runner_.review_memory();
        const PreparedPoint prepared(point, seed, control.estimator, control.at);
        TallyBuilder tally(seed, range, control, point.k);
        for (TrialRange left = range; left.size() > 0;) {
            try {
                if (!run_batches(prepared.plan(), range, left, tally, control)) return std::nullopt;
            } catch (const OutOfGpuMemory&) {
                if (!runner_.shrink()) throw;
            }
        }
        return std::move(tally).finish();
    } catch (const GpuFailure& failure) {
        throw named(failure);
    }

    /// Takes each batch off `left` once it is in the tally. Returns false if it was cancelled.
    bool run_batches(const Plan& plan, TrialRange range, TrialRange& left, TallyBuilder& tally,
                     const RunControl& control) {
        const GpuKernel kernel = choose_kernel(plan, left.size(), control);
        const KernelFit fitted = fit(plan, kernel);
        earn_trust(plan, kernel, left, control);

        const Word capacity = runner_.capacity(plan, fitted);
        const std::uint64_t batches = (left.size() + capacity - 1) / capacity;
        const std::uint64_t even_size = (left.size() + batches - 1) / batches;
        while (left.size() > 0) {
            const TrialRange part{left.begin, std::min(left.begin + even_size, left.end)};
            if (plan.observed) {
                const std::optional<std::vector<PowerSums>> sums = runner_.observe(plan, fitted, part, control);
                if (!sums) return false;
                tally.add_sums(*sums);
            } else {
                const std::optional<Batch> batch = runner_.run(plan, fitted, part, control);
                if (!batch) return false;
                if (control.results != nullptr)
                    std::ranges::copy(runner_.results_of(*batch), control.results->data() + (part.begin - range.begin));
                runner_.add_to(tally, plan, *batch);
            }
            left.begin = part.end;
        }
        return true;
    }

    [[nodiscard]] GpuFailure named(const GpuFailure& failure) const {
        const std::scoped_lock lock(findings_->failing);
        if (!findings_->failure) findings_->failure = findings_->label + ": " + failure.message();
        return GpuFailure(*findings_->failure);
    }

    [[nodiscard]] KernelFit fit(const Plan& plan, GpuKernel kernel) const {
        if (const std::optional<KernelFit> fitted = runner_.fit(plan, kernel)) return *fitted;
        throw ParameterError(
            {"kernel", "packed"},
            fmt::format("32 arenas of {} x {} cells do not fit in this GPU's shared memory; use auto or block",
                        plan.shape.length, plan.shape.tracks));
    }

    GpuKernel choose_kernel(const Plan& plan, std::uint64_t trials, const RunControl& control) {
        if (options_.kernel != GpuKernel::automatic) return options_.kernel;
        const std::optional<KernelFit> packed = runner_.fit(plan, GpuKernel::packed);
        if (!packed) return GpuKernel::block;
        trials = std::min<std::uint64_t>(trials, packed->runners());
        const Findings::Workload workload{
            plan.shape.track_words, plan.shape.tracks, plan.step_words.calls,
            plan.rational,          plan.erratic,      plan.jumps,
            plan.controlled,        plan.observed,     static_cast<int>(std::bit_width(trials)) / 2};
        const std::scoped_lock lock(findings_->timing);
        if (const auto known = findings_->faster.find(workload); known != findings_->faster.end()) return known->second;
        const double packed_time = time_kernel(runner_, plan, *packed, trials, control);
        const double block_time = time_kernel(runner_, plan, fit(plan, GpuKernel::block), trials, control);
        const GpuKernel faster = packed_time <= block_time ? GpuKernel::packed : GpuKernel::block;
        if (!control.cancelled()) findings_->faster.emplace(workload, faster);
        return faster;
    }

    void earn_trust(const Plan& plan, GpuKernel kernel, TrialRange range, const RunControl& control) {
        const std::tuple subject{join(plan.key.rounds[0][0], plan.key.rounds[0][1]), kernel, plan.controlled,
                                 plan.observed};
        std::unique_lock finding(findings_->trusting);
        Findings::Trust& trust = findings_->trust[subject];
        finding.unlock();
        const std::scoped_lock lock(trust.earning);
        if (trust.earned) return;
        compare_with_cpu(runner_, plan, fit(plan, kernel), range, control, findings_->label);
        trust.earned = !control.cancelled();
    }

    GpuOptions options_;
    std::shared_ptr<Findings> findings_;
    BatchRunner runner_;
};

}  // namespace

std::vector<std::unique_ptr<Engine>> make_cuda_engines(const GpuOptions& options) {
    check(cudaSetDevice(options.device), "selecting the device");
    const auto findings = std::make_shared<Findings>();
    findings->label = describe_gpu(options.device).label();
    std::vector<std::unique_ptr<Engine>> engines;
    engines.reserve(static_cast<std::size_t>(options.streams));
    for (int stream = 0; stream < options.streams; ++stream)
        engines.push_back(std::make_unique<CudaEngine>(options, findings));
    return engines;
}

}  // namespace ringmarch::detail
