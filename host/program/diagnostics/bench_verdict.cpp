#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "diagnostics/bench_report.hpp"

namespace ringmarch::detail {
namespace {

using Findings = std::vector<std::string>;

void find_wrong_results(const BenchResult& result, Findings& found) {
    const std::string_view name = result.bench_case.name;
    const BenchRow* first = nullptr;
    for (const BenchRow& row : result.rows) {
        if (!row.matches_reference) {
            found.push_back(
                fmt::format("{} differs from the reference in {}; run `ringmarch selftest`", row.engine, name));
        } else if (row.checksum_trials != result.bench_case.checksum_trials) {
            continue;
        } else if (first == nullptr) {
            first = &row;
        } else if (row.checksum != first->checksum) {
            found.push_back(fmt::format("{} and {} have different checksums in {}", row.engine, first->engine, name));
        }
    }
}

void find_wrong_sweeps(const SweepRun& run, Findings& found) {
    std::ranges::copy(run.failures, std::back_inserter(found));
    for (const SweepRow& row : run.rows) {
        const SweepRow& first = *std::ranges::find(run.rows, row.trials, &SweepRow::trials);
        if (row.checksum != first.checksum) {
            found.push_back(fmt::format("{} and {} have different checksums in the {} of {} trials a point", row.engine,
                                        first.engine, run.sweep.noun, row.trials));
        }
    }
}

/// False if no GPU had another to be compared with.
bool find_slow_gpus(const BenchReport& report, Findings& found) {
    std::map<std::string, std::vector<double>> shares;
    for (const BenchResult& result : report.suite.results) {
        for (const BenchRow& row : result.rows) {
            if (row.share_of_fastest) shares[row.engine].push_back(*row.share_of_fastest);
        }
    }
    for (const auto& [engine, own] : shares) {
        double mean = 1;
        for (const double share : own) mean *= std::pow(share, 1.0 / static_cast<double>(own.size()));
        if (mean < 1 - report.tolerance)
            found.push_back(
                fmt::format("{} has {:.0f}% of the speed of the fastest GPU of its model", engine, 100 * mean));
    }
    return !shares.empty();
}

void judge_sustained(const Sustained& sustained, double tolerance, Findings& wrong, Findings& slow) {
    for (const SustainedEngine& one : sustained.engines) {
        if (one.wrong_ranges() > 0) {
            wrong.push_back(fmt::format("{} gave other results than at first in {} of the sustained run's ranges",
                                        one.engine, one.wrong_ranges()));
        }
        if (one.failure) {
            wrong.push_back(fmt::format("{} failed in the sustained run: {}", one.engine, *one.failure));
        } else if (one.drift() < -tolerance) {
            slow.push_back(
                fmt::format("{} lost {:.0f}% of its speed in the sustained run", one.engine, -100 * one.drift()));
        }
    }
}

void judge_comparison(const BenchReport& report, const Comparison& comparison, NodeVerdict& verdict) {
    for (const BenchFigure& figure : comparison.wrong_checksums) {
        verdict.failures.push_back(
            fmt::format("{} has another checksum in {} than {} has", figure.engine, figure.case_name, comparison.file));
    }
    if (report.missing_gpus > 0) {
        verdict.failures.push_back(fmt::format("this node has {} fewer usable GPU{} than that of {}",
                                               report.missing_gpus, report.missing_gpus == 1 ? "" : "s",
                                               comparison.file));
    }
    for (const Standing& standing : comparison.standings) {
        if (standing.cases == 0) {
            verdict.remarks.push_back(
                fmt::format("{} has nothing to compare with in {}", standing.engine, comparison.file));
        } else if (standing.ratio < 1 - report.tolerance) {
            verdict.failures.push_back(fmt::format("{} has {:.0f}% of the speed in {}", standing.engine,
                                                   100 * standing.ratio, comparison.file));
        }
    }
}

void judge_health(int device, const Health& health, NodeVerdict& verdict) {
    if (const std::uint64_t errors = health.uncorrected_errors.value_or(0); errors > 0)
        verdict.failures.push_back(fmt::format("GPU {} had uncorrected ECC errors: {}", device, errors));
    if (const std::uint64_t errors = health.corrected_errors.value_or(0); errors > 0)
        verdict.remarks.push_back(fmt::format("GPU {} had corrected ECC errors: {}", device, errors));
    if (const Findings causes = throttling_of(health.clock_reasons.value_or(0)); !causes.empty())
        verdict.remarks.push_back(fmt::format("GPU {} was throttled: {}", device, fmt::join(causes, ", ")));
}

}  // namespace

NodeVerdict verdict_on(const BenchReport& report) {
    NodeVerdict verdict{report.suite.failures, {}};
    Findings& slow = report.judges_speed ? verdict.failures : verdict.remarks;
    std::ranges::copy(report.suite.unusable_gpus, std::back_inserter(slow));
    for (const BenchResult& result : report.suite.results) find_wrong_results(result, verdict.failures);
    for (const SweepRun& sweep : report.sweeps) find_wrong_sweeps(sweep, verdict.failures);
    verdict.compared_speeds = find_slow_gpus(report, slow) || report.sustained || report.comparison;
    if (report.sustained) judge_sustained(*report.sustained, report.tolerance, verdict.failures, slow);
    if (report.comparison) judge_comparison(report, *report.comparison, verdict);
    for (const auto& [device, health] : report.health) judge_health(device, health, verdict);
    const auto has_cases = [](const Standing& standing) { return standing.cases > 0; };
    if (report.comparison && verdict.failures.empty() &&
        std::ranges::none_of(report.comparison->standings, has_cases)) {
        verdict.failures.push_back(fmt::format(
            "no speed was compared, since {} has none for this node's engines and cases", report.comparison->file));
    }
    return verdict;
}

}  // namespace ringmarch::detail
