#include <deque>
#include <mutex>

#include "batch_runner.hpp"
#include "model/prepared_point.hpp"
#include "statistics/tally.hpp"

namespace ringmarch::detail {
namespace {

/// Ranges on their way through one batch or more, and the tallies of what is done.
class Backlog {
  public:
    explicit Backlog(std::span<const PointRange> ranges) : ranges_(ranges) {
        for (const auto& [point, seed, range, control] : ranges) {
            if (control.results != nullptr) control.results->assign(range.size(), {});
            lists_results_ = lists_results_ || control.results != nullptr;
            tallies_.push_back(empty_tally(control.resolution, control.at));
            if (range.size() == 0) continue;
            const Plan& plan = prepared_.emplace_back(*point, seed, control.estimator, control.at).plan();
            left_.push_back({&plan, seed, range, control});
            left_.back().control.results = nullptr;
            owners_.push_back(tallies_.size() - 1);
        }
    }

    [[nodiscard]] bool empty() const { return done_ == left_.size(); }
    [[nodiscard]] bool lists_results() const { return lists_results_; }

    /// The first ranges that are left, as far as they may share a batch.
    [[nodiscard]] std::span<const PlannedRange> first_alike() const {
        const std::span parts = std::span(left_).subspan(done_, std::min(left_.size() - done_, most_parts));
        const PlannedRange& first = parts.front();
        const auto is_alike = [&](const PlannedRange& other) {
            return other.plan->shape == first.plan->shape && counting_of(*other.plan) == counting_of(*first.plan) &&
                   std::ranges::equal(other.control.at, first.control.at);
        };
        return {parts.begin(), std::ranges::find_if_not(parts, is_alike)};
    }

    /// As many of their trials as have room. Where that takes several batches, they are even in size.
    [[nodiscard]] std::vector<PlannedRange> first_within(BatchRoom room) const {
        const std::span parts = std::span(left_).subspan(done_, room.parts);
        const std::uint64_t trials = trials_in(parts);
        const std::uint64_t batches = (trials - 1) / room.trials + 1;
        std::vector<PlannedRange> taken;
        for (std::uint64_t left = (trials - 1) / batches + 1; left > 0; left -= taken.back().range.size()) {
            TrialRange& range = taken.emplace_back(parts[taken.size()]).range;
            range.end = range.begin + std::min(range.size(), left);
        }
        return taken;
    }

    /// For a batch that `first_within` gave.
    void take_off(std::span<const PlannedRange> parts, const FinishedBatch& finished) {
        std::size_t position = 0;
        for (std::size_t part = 0; part < parts.size(); ++part) {
            const TrialRange range = parts[part].range;
            const PointRange& owner = ranges_[owners_[done_]];
            tallies_[owners_[done_]] += finished.tallies[part];
            if (std::vector<TrialResult>* const results = owner.control.results)
                std::copy_n(&finished.results[position], range.size(), &(*results)[range.begin - owner.range.begin]);
            position += range.size();
            left_[done_].range.begin = range.end;
            if (range.end == owner.range.end) ++done_;
        }
    }

    std::vector<Tally> tallies() && { return std::move(tallies_); }

  private:
    std::span<const PointRange> ranges_;
    std::vector<Tally> tallies_;
    std::deque<PreparedPoint> prepared_;
    std::vector<PlannedRange> left_;
    std::vector<std::size_t> owners_;  ///< For each of `left_`, its place in `ranges_`.
    std::size_t done_ = 0;             ///< Of `left_`.
    bool lists_results_ = false;
};

struct SharedByEngines : SharedByStreams {
    std::string label;
    std::mutex failing;
    std::optional<Message> failure;  ///< The first, which the other streams would only echo.
};

/// As many as take the CPU about as long as one trial takes the GPU, and at least the first and the last.
Word sample_count(std::span<const PlannedRange> parts, Word cpu_trials) {
    std::uint64_t samples = cpu_trials;
    if (parts.front().plan->observed) {
        // An observed sample has all the sums of a point, and a warp of its own to read it at every stop.
        constexpr std::size_t most_readings = 1 << 20;
        constexpr std::uint64_t trials_a_sample = 256;
        const std::size_t readings = parts.front().control.at.size() * curve_count(parts.front().plan->shape.tracks);
        samples = std::min<std::uint64_t>({samples, most_readings / readings, trials_in(parts) / trials_a_sample});
    }
    return static_cast<Word>(std::clamp<std::uint64_t>(samples, 2, most_samples));
}

class CudaEngine final : public Engine {
  public:
    CudaEngine(const GpuOptions& options, const std::shared_ptr<SharedByEngines>& shared)
        : options_(options), shared_(shared), fitter_(options), memory_(options.streams), runner_(options, shared) {}

    [[nodiscard]] std::string name() const override {
        return options_.kernel == GpuKernel::automatic ? "cuda" : fmt::format("cuda ({})", name_of(options_.kernel));
    }

    [[nodiscard]] std::uint64_t width(const Point& point) const override try {
        check(cudaSetDevice(options_.device), "selecting the device");
        const PreparedPoint prepared(point, 0);
        const std::optional<KernelFit> fit = fitter_.fit(std::array{&prepared.plan()}, max_trials);
        return fit ? memory_.afford(*fit, prepared.plan()).own_runners() : 1;
    } catch (const OutOfGpuMemory&) {
        return 1;  // Loading the kernel found no room, which a run knows how to make.
    } catch (const GpuFailure& failure) {
        throw named(failure);
    }

    std::optional<std::vector<Tally>> run_together(std::span<const PointRange> ranges) override try {
        check(cudaSetDevice(options_.device), "selecting the device");
        memory_.review();
        Backlog backlog(ranges);
        while (!backlog.empty()) {
            try {
                if (!run_batch(backlog)) return std::nullopt;
            } catch (const OutOfGpuMemory&) {
                runner_.release_memory();
                if (!memory_.shrink()) throw;
            }
        }
        return std::move(backlog).tallies();
    } catch (const GpuFailure& failure) {
        throw named(failure);
    }

    [[nodiscard]] std::optional<int> device() const override { return options_.device; }
    std::vector<TimeSpan> take_busy_spans() override { return runner_.take_busy_spans(); }

  private:
    std::optional<Tally> run_checked(const Point& point, std::uint64_t seed, TrialRange range,
                                     const RunControl& control) override {
        std::optional<std::vector<Tally>> tallies = run_together(std::array{PointRange{&point, seed, range, control}});
        return tallies ? std::optional(std::move(tallies->front())) : std::nullopt;
    }

    /// Nothing of a batch counts before its samples have agreed with the CPU. Returns false if it was cancelled.
    bool run_batch(Backlog& backlog) {
        const ProfilerRange range("batch");
        const std::span<const PlannedRange> alike = backlog.first_alike();
        const Plan& plan = *alike.front().plan;
        const KernelFit fit = memory_.afford(fit_for(alike), plan);
        const std::vector<PlannedRange> parts = backlog.first_within(memory_.room_for(alike, fit));
        const Word cpu_trials = cpu_trials_per_runner_trial(fit, plan);
        const BatchLayout layout(parts, sample_count(parts, cpu_trials));

        std::optional<BatchOutput> output =
            runner_.run(layout, fit, {options_.leaves_stragglers ? cpu_trials : 0, backlog.lists_results()});
        if (!output || !compare_with_cpu(layout, *output, shared_->label)) return false;
        const std::optional<FinishedBatch> finished = finish_on_cpu(layout, std::move(*output), options_.cpu_threads);
        if (finished) backlog.take_off(parts, *finished);
        return finished.has_value();
    }

    [[nodiscard]] KernelFit fit_for(std::span<const PlannedRange> parts) const {
        if (const std::optional<KernelFit> fit = fitter_.fit(plans_of(parts), trials_in(parts))) return *fit;
        const Shape& shape = parts.front().plan->shape;
        throw ParameterError(
            {"kernel", "packed"},
            fmt::format("32 arenas of {} x {} cells do not fit in this GPU's shared memory; use auto or block",
                        shape.length, shape.tracks));
    }

    [[nodiscard]] GpuFailure named(const GpuFailure& failure) const {
        const std::scoped_lock lock(shared_->failing);
        if (!shared_->failure) shared_->failure = shared_->label + ": " + failure.message();
        return GpuFailure(*shared_->failure);
    }

    GpuOptions options_;
    std::shared_ptr<SharedByEngines> shared_;
    KernelFitter fitter_;
    MemoryShare memory_;
    BatchRunner runner_;
};

}  // namespace

std::vector<std::unique_ptr<Engine>> make_cuda_engines(const GpuOptions& options) {
    check(cudaSetDevice(options.device), "selecting the device");
    const auto shared = std::make_shared<SharedByEngines>();
    shared->label = describe_gpu(options.device).label();
    if (options.notes_busy_spans) {
        shared->origin = std::make_shared<Event>(true);
        shared->origin->record(nullptr);
        shared->origin->wait();
    }
    std::vector<std::unique_ptr<Engine>> engines;
    engines.reserve(static_cast<std::size_t>(options.streams));
    for (int stream = 0; stream < options.streams; ++stream)
        engines.push_back(std::make_unique<CudaEngine>(options, shared));
    return engines;
}

}  // namespace ringmarch::detail
