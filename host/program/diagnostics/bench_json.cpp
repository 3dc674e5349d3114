#include "diagnostics/bench_report.hpp"
#include "diagnostics/machine.hpp"
#include "store/codec.hpp"

namespace ringmarch::detail {
namespace {

Json estimators_json(const std::optional<ByEstimator>& figures) {
    return figures ? Json{{"plain", figures->plain}, {"controlled", figures->controlled}} : Json();
}

Json case_json(const BenchResult& result) {
    Json rows = Json::array();
    for (const BenchRow& row : result.rows) {
        rows.push_back({{"engine", row.engine},
                        {"trials_per_second", row.trials_a_second},
                        {"steps_per_second", row.steps_a_second},
                        {"spread", or_null(row.spread)},
                        {"times_reference", row.times_reference},
                        {"philox_ns_per_step", or_null(row.philox_nanoseconds)},
                        {"checksum", row.checksum_text()},
                        {"checksum_trials", row.checksum_trials},
                        {"matches_reference", row.matches_reference},
                        {"devices", row.devices},
                        {"share_of_fastest", or_null(row.share_of_fastest)},
                        {"controlled_trials_per_second", or_null(row.controlled_trials_a_second)},
                        {"seconds_to_precision", estimators_json(result.seconds_needed(row))},
                        {"gpu_busy", or_null(row.gpu_busy)}});
    }
    return {{"name", result.bench_case.name},
            {"point", point_json(result.bench_case.point)},
            {"engines", rows},
            {"trials_to_precision", estimators_json(result.trials_needed)}};
}

Json sweep_json(const SweepRun& run) {
    Json rows = Json::array();
    for (const SweepRow& row : run.rows) {
        rows.push_back({{"engine", row.engine},
                        {"devices", row.devices},
                        {"trials", row.trials},
                        {"seconds", row.seconds},
                        {"steps_per_second", row.steps_a_second},
                        {"gpu_busy", or_null(row.gpu_busy)},
                        {"checksum", row.checksum}});
    }
    return {{"points", run.sweep.points.size()}, {"engines", rows}};
}

Json health_json(const Health& health) {
    return {{"lowest_core_mhz", or_null(health.lowest_core_megahertz)},
            {"highest_core_mhz", or_null(health.highest_core_megahertz)},
            {"lowest_memory_mhz", or_null(health.lowest_memory_megahertz)},
            {"highest_celsius", or_null(health.highest_celsius)},
            {"highest_milliwatts", or_null(health.highest_milliwatts)},
            {"throttled_by", health.clock_reasons ? Json(throttling_of(*health.clock_reasons)) : Json()},
            {"corrected_ecc_errors", or_null(health.corrected_errors)},
            {"uncorrected_ecc_errors", or_null(health.uncorrected_errors)}};
}

Json sustained_json(const Sustained& sustained) {
    Json engines = Json::array();
    for (const SustainedEngine& one : sustained.engines) {
        Json windows = Json::array();
        for (const SustainWindow& window : one.windows) {
            windows.push_back({{"end_seconds", window.end_seconds},
                               {"steps_per_second", window.steps_a_second},
                               {"ranges", window.ranges},
                               {"wrong_ranges", window.wrong_ranges},
                               {"sensors", window.health ? health_json(*window.health) : Json()}});
        }
        engines.push_back({{"engine", one.engine},
                           {"steps_per_second", one.steps_a_second()},
                           {"drift", one.drift()},
                           {"wrong_ranges", one.wrong_ranges()},
                           {"failure", or_null(one.failure)},
                           {"windows", windows}});
    }
    return {{"case", sustained.case_name},
            {"range_trials", sustained.range_trials},
            {"cut_short", sustained.cut_short},
            {"engines", engines}};
}

Json comparison_json(const Comparison& comparison) {
    Json engines = Json::array();
    for (const Standing& one : comparison.standings) {
        if (one.cases == 0) continue;
        engines.push_back({{"engine", one.engine},
                           {"against", one.against},
                           {"cases", one.cases},
                           {"ratio", one.ratio},
                           {"worst_case", one.worst_case},
                           {"worst_ratio", one.worst_ratio}});
    }
    return {{"file", comparison.file}, {"checksums_agree", comparison.wrong_checksums.empty()}, {"engines", engines}};
}

}  // namespace

void write_bench_json(const BenchReport& report, const Sink& write) {
    Json cases = Json::array();
    for (const BenchResult& result : report.suite.results) cases.push_back(case_json(result));
    Json sensors = Json::array();
    for (const auto& [device, health] : report.health) {
        sensors.push_back({{"device", device}});
        sensors.back().update(health_json(health));
    }
    const NodeVerdict verdict = verdict_on(report);
    Json json{{"suite", bench_suite_version},
              {"build", facts_json(build_facts())},
              {"machine", facts_json(machine_facts())},
              {"cases", cases},
              {"sensors", sensors},
              {"sustained", report.sustained ? sustained_json(*report.sustained) : Json()},
              {"comparison", report.comparison ? comparison_json(*report.comparison) : Json()},
              {"tolerance", report.tolerance},
              {"failures", verdict.failures},
              {"remarks", verdict.remarks},
              {"precision", bench_precision}};
    for (const BenchSweep& sweep : bench_sweeps()) json[sweep.json_key] = nullptr;
    for (const SweepRun& run : report.sweeps) json[run.sweep.json_key] = sweep_json(run);
    write(report_text(json));
}

}  // namespace ringmarch::detail
