#include <fmt/format.h>

#include "diagnostics/bench.hpp"
#include "diagnostics/machine.hpp"
#include "store/codec.hpp"
#include "tables/columns.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

std::string checksum_text(const BenchRow& row) { return fmt::format("{:08x}", row.checksum); }

Json facts_json(const Facts& facts) {
    Json json = Json::object();
    for (const auto& [label, value] : facts) json[label] = value;
    return json;
}

}  // namespace

void write_bench_table(const std::vector<BenchResult>& results, const Sink& write) {
    Facts facts = build_facts();
    std::ranges::move(machine_facts(), std::back_inserter(facts));
    facts.emplace_back("suite", fmt::format("{}", bench_suite_version));
    write(facts_text(facts) + "\n");
    Rows rows{
        {"case", "engine", "trials/s", "steps/s", "spread", "x reference", "ns/step", "Philox ns", "checksum/trials"}};
    for (const BenchResult& result : results) {
        for (const BenchRow& row : result.rows) {
            rows.push_back({std::string(result.bench_case.name), row.engine, with_prefix(row.trials_a_second),
                            with_prefix(row.steps_a_second),
                            row.spread ? fmt::format("{:.1f}%", 100 * *row.spread) : "-",
                            fmt::format("{:.0f}", row.times_reference), fmt::format("{:.2f}", 1e9 / row.steps_a_second),
                            row.philox_nanoseconds ? fmt::format("{:.2f}", *row.philox_nanoseconds) : "-",
                            fmt::format("{}/{}", checksum_text(row), row.checksum_trials)});
            if (!row.matches_reference) rows.back().emplace_back("DIFFERS FROM THE REFERENCE");
        }
    }
    write_columns(rows, write, 2);
}

void write_bench_json(const std::vector<BenchResult>& results, const Sink& write) {
    Json cases = Json::array();
    for (const BenchResult& result : results) {
        Json rows = Json::array();
        for (const BenchRow& row : result.rows) {
            rows.push_back({{"engine", row.engine},
                            {"trials_per_second", row.trials_a_second},
                            {"steps_per_second", row.steps_a_second},
                            {"spread", or_null(row.spread)},
                            {"times_reference", row.times_reference},
                            {"philox_ns_per_step", or_null(row.philox_nanoseconds)},
                            {"checksum", checksum_text(row)},
                            {"checksum_trials", row.checksum_trials},
                            {"matches_reference", row.matches_reference}});
        }
        cases.push_back(
            {{"name", result.bench_case.name}, {"point", point_json(result.bench_case.point)}, {"engines", rows}});
    }
    const Json json{{"suite", bench_suite_version},
                    {"build", facts_json(build_facts())},
                    {"machine", facts_json(machine_facts())},
                    {"cases", cases}};
    write(json.dump(2) + "\n");
}

}  // namespace ringmarch::detail
