#include <future>

#include "batch_runner.hpp"
#include "engines/cpu/cpu_engine.hpp"

namespace ringmarch::detail {
namespace {

std::optional<LoneTrial> run_on_cpu(const BatchLayout& layout, Word position) {
    const PlannedRange& part = layout.parts()[layout.part_at(position)];
    return run_alone(*part.plan, part.seed, layout.trial_at(position), part.control);
}

/// Each thread takes the next trial as it gets free, since their lengths differ widely.
std::vector<std::optional<LoneTrial>> run_side_by_side(const BatchLayout& layout, std::span<const Word> positions,
                                                       int threads) {
    std::vector<std::optional<LoneTrial>> trials(positions.size());
    std::atomic<std::size_t> next = 0;
    const auto work = [&] {
        for (std::size_t index = next++; index < positions.size(); index = next++)
            trials[index] = run_on_cpu(layout, positions[index]);
    };
    std::vector<std::future<void>> helpers;
    // Deferred if the system has no thread to give.
    while (std::ssize(helpers) + 1 < std::min<std::ptrdiff_t>(threads, std::ssize(positions)))
        helpers.push_back(std::async(std::launch::async | std::launch::deferred, work));
    work();
    for (std::future<void>& helper : helpers) helper.get();
    return trials;
}

/// Empty if nothing differs.
std::string difference_in(const BatchLayout& layout, const BatchOutput& output, Word sample,
                          const LoneTrial& expected) {
    const Plan& plan = layout.first_plan();
    const Tally& tally = output.tallies[sample];
    if (plan.observed) return tally == expected.tally ? "" : "the observables of ";
    if (tally.controls != expected.tally.controls) return "the controls of ";
    const bool listed_right =
        !output.results || unpack_result((*output.results)[layout.samples()[sample]]) == expected.result;
    if (tally != expected.tally || !listed_right) return "the result of ";
    return *output.arenas[sample] == expected.arena ? "" : "the last arena of ";
}

[[noreturn]] void distrust(const std::string& gpu, const std::string& subject, const BatchLayout& layout) {
    const Shape& shape = layout.first_plan().shape;
    throw Error(Message{fmt::format("{} and the CPU disagree on {} of a {} x {} arena, so this GPU's results cannot be "
                                    "trusted; run `ringmarch selftest`, and use ",
                                    gpu, subject, shape.length, shape.tracks),
                        Mention{"backend", "cpu"}, " meanwhile"});
}

}  // namespace

bool compare_with_cpu(const BatchLayout& layout, const BatchOutput& output, const std::string& gpu) {
    const ProfilerRange range("comparing with the CPU");
    if (!output.counts_add_up) distrust(gpu, "the number of trials", layout);
    for (Word sample = 0; sample < layout.samples().size(); ++sample) {
        const Word position = layout.samples()[sample];
        if (std::ranges::count(output.stragglers, position) > 0) continue;
        const std::optional<LoneTrial> expected = run_on_cpu(layout, position);
        if (!expected) return false;
        const std::string difference = difference_in(layout, output, sample, *expected);
        if (!difference.empty())
            distrust(gpu, fmt::format("{}trial {}", difference, layout.trial_at(position)), layout);
    }
    return true;
}

std::optional<FinishedBatch> finish_on_cpu(const BatchLayout& layout, BatchOutput output, int threads) {
    const ProfilerRange range("stragglers");
    const auto samples = static_cast<Word>(layout.samples().size());
    FinishedBatch finished;
    std::move(output.tallies.begin() + samples, output.tallies.end(), std::back_inserter(finished.tallies));
    for (Word sample = 0; sample < samples; ++sample)
        finished.tallies[layout.part_of(sample)] += output.tallies[sample];
    if (output.results) std::ranges::transform(*output.results, std::back_inserter(finished.results), unpack_result);
    for (std::size_t index = 0;
         const std::optional<LoneTrial>& trial : run_side_by_side(layout, output.stragglers, threads)) {
        if (!trial) return std::nullopt;
        const Word position = output.stragglers[index++];
        finished.tallies[layout.part_at(position)] += trial->tally;
        if (output.results) finished.results[position] = trial->result;
    }
    return finished;
}

}  // namespace ringmarch::detail
