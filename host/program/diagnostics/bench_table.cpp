#include <fmt/format.h>
#include <fmt/ranges.h>

#include "diagnostics/bench_report.hpp"
#include "diagnostics/machine.hpp"
#include "tables/columns.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

using TableRow = std::vector<std::string>;

std::string whole_percent(double share) { return fmt::format("{:.0f}%", 100 * share); }

std::string percent_or_dash(std::optional<double> share) { return share ? whole_percent(*share) : "-"; }

TableRow health_headings() {
    return {"core MHz", "memory MHz", "up to C", "up to W", "ECC corrected", "uncorrected", "throttled by"};
}

TableRow health_cells(const Health& health) {
    const std::vector<std::string> causes = throttling_of(health.clock_reasons.value_or(0));
    std::string core = or_dash(health.lowest_core_megahertz);
    if (health.highest_core_megahertz != health.lowest_core_megahertz)
        core += " to " + or_dash(health.highest_core_megahertz);
    return {core,
            or_dash(health.lowest_memory_megahertz),
            or_dash(health.highest_celsius),
            health.highest_milliwatts ? fmt::to_string(*health.highest_milliwatts / 1000) : "-",
            or_dash(health.corrected_errors),
            or_dash(health.uncorrected_errors),
            causes.empty() ? (health.clock_reasons ? "nothing" : "-") : fmt::to_string(fmt::join(causes, ", "))};
}

void extend(TableRow& row, const TableRow& more) { row.insert(row.end(), more.begin(), more.end()); }

void write_times_to_interval(const SuiteRun& suite, const Sink& write) {
    const auto seconds_text = [](double seconds) { return fmt::format("{:.{}f}", seconds, seconds < 10 ? 3 : 1); };
    Rows rows{{"case", "engine", "plain s", "controlled s", "times sooner"}};
    for (const BenchResult& result : suite.results) {
        for (const BenchRow& row : result.rows) {
            const std::optional<ByEstimator> seconds = result.seconds_needed(row);
            if (!seconds) continue;
            rows.push_back({std::string(result.bench_case.name), row.engine, seconds_text(seconds->plain),
                            seconds_text(seconds->controlled),
                            fmt::format("{:.1f}", seconds->plain / seconds->controlled)});
        }
    }
    if (rows.size() == 1) return;
    write(fmt::format("Time to a 95% interval of +-{:g}%, from the measured rates and the spread of T\n",
                      100 * bench_precision));
    write_columns(rows, write, 2);
    write("\n");
}

void write_suite(const SuiteRun& suite, const Sink& write) {
    Rows rows{
        {"case", "engine", "trials/s", "steps/s", "spread", "x reference", "ns/step", "Philox ns", "checksum/trials"}};
    if (suite.devices.size() > 1) rows.back().emplace_back("of fastest");
    if (!suite.devices.empty()) rows.back().emplace_back("GPU busy");
    for (const BenchResult& result : suite.results) {
        for (const BenchRow& row : result.rows) {
            rows.push_back({std::string(result.bench_case.name), row.engine, with_prefix(row.trials_a_second),
                            with_prefix(row.steps_a_second),
                            row.spread ? fmt::format("{:.1f}%", 100 * *row.spread) : "-",
                            fmt::format("{:.0f}", row.times_reference), fmt::format("{:.2f}", 1e9 / row.steps_a_second),
                            row.philox_nanoseconds ? fmt::format("{:.2f}", *row.philox_nanoseconds) : "-",
                            fmt::format("{}/{}", row.checksum_text(), row.checksum_trials)});
            if (suite.devices.size() > 1) rows.back().push_back(percent_or_dash(row.share_of_fastest));
            if (!suite.devices.empty()) rows.back().push_back(percent_or_dash(row.gpu_busy));
            if (!row.matches_reference) rows.back().emplace_back("DIFFERS FROM THE REFERENCE");
        }
    }
    write_columns(rows, write, 2);
}

void write_sweep(const SweepRun& run, const Sink& write) {
    write(fmt::format("A {} of {} points, from start to end\n", run.sweep.noun, with_commas(run.sweep.points.size())));
    Rows rows{{"engine", "trials a point", "seconds", "steps/s", "GPU busy", "checksum"}};
    for (const SweepRow& row : run.rows) {
        rows.push_back({row.engine, with_commas(row.trials), fmt::format("{:.3f}", row.seconds),
                        with_prefix(row.steps_a_second), percent_or_dash(row.gpu_busy), row.checksum});
    }
    write_columns(rows, write, 1);
}

void write_sustained(const Sustained& sustained, const Sink& write) {
    for (const SustainedEngine& one : sustained.engines) {
        write(fmt::format("\n{}, sustained on {} in ranges of {} trials: {} steps/s, drift {:+.1f}%\n", one.engine,
                          sustained.case_name, with_commas(sustained.range_trials), with_prefix(one.steps_a_second()),
                          100 * one.drift()));
        Rows rows{{"until s", "steps/s", "of first", "ranges checked", "wrong"}};
        if (one.windows.front().health) extend(rows.back(), health_headings());
        const double first = one.windows.front().steps_a_second;
        for (const SustainWindow& window : one.windows) {
            rows.push_back({fmt::format("{:g}", window.end_seconds), with_prefix(window.steps_a_second),
                            first > 0 ? whole_percent(window.steps_a_second / first) : "-", with_commas(window.ranges),
                            with_commas(window.wrong_ranges)});
            if (window.health) extend(rows.back(), health_cells(*window.health));
        }
        write_columns(rows, write);
    }
}

void write_sensors(const BenchReport& report, const Sink& write) {
    if (report.suite.devices.empty()) return;
    write(report.health.empty() ? "\nno sensors: " + report.no_sensors + "\n" : "\n");
    Rows rows{{"sensors"}};
    extend(rows.back(), health_headings());
    for (const auto& [device, health] : report.health)
        extend(rows.emplace_back(TableRow{fmt::format("GPU {}", device)}), health_cells(health));
    if (rows.size() > 1) write_columns(rows, write, 1);
}

void write_comparison(const Comparison& comparison, const Sink& write) {
    Rows rows{{"engine", "against, in " + comparison.file, "cases", "speed", "worst case"}};
    for (const Standing& one : comparison.standings) {
        if (one.cases == 0) continue;
        rows.push_back({one.engine, one.against, fmt::to_string(one.cases), whole_percent(one.ratio),
                        one.worst_case + " " + whole_percent(one.worst_ratio)});
    }
    write("\n");
    write_columns(rows, write, 2);
}

}  // namespace

void write_bench_table(const BenchReport& report, const Sink& write) {
    Facts facts = build_facts();
    std::ranges::move(machine_facts(), std::back_inserter(facts));
    facts.emplace_back("suite", fmt::format("{}", bench_suite_version));
    write(facts_text(facts) + "\n");
    write_times_to_interval(report.suite, write);
    if (!report.suite.results.empty()) write_suite(report.suite, write);
    for (const SweepRun& sweep : report.sweeps) {
        if (!report.suite.results.empty()) write("\n");
        write_sweep(sweep, write);
    }
    if (report.sustained) write_sustained(*report.sustained, write);
    write_sensors(report, write);
    if (report.comparison) write_comparison(*report.comparison, write);
}

}  // namespace ringmarch::detail
