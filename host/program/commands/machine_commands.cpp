#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "commands/commands.hpp"
#include "diagnostics/bench.hpp"
#include "diagnostics/machine.hpp"
#include "diagnostics/selftest.hpp"
#include "ringmarch/config.hpp"
#include "terminal/console.hpp"

namespace ringmarch::detail {
namespace {

std::vector<BenchCase> only_case(std::string_view name) {
    std::vector<std::string_view> names;
    for (const BenchCase& bench_case : bench_suite()) {
        if (bench_case.name == name) return {bench_case};
        names.push_back(bench_case.name);
    }
    throw InputError(fmt::format("must be one of {}", fmt::join(names, ", ")));
}

}  // namespace

void bench_command(const Arguments& arguments) {
    const bool json = arguments.flags.choice<bool>("format", {"table", "json"}).value_or(false);
    const std::vector<BenchCase> cases = arguments.flags.read("case", only_case).value_or(bench_suite());
    const Hardware hardware = read_hardware(arguments.flags);
    tell("measuring; the whole suite takes up to a minute");
    const std::vector<BenchResult> results = run_bench(cases, hardware);
    (json ? write_bench_json : write_bench_table)(results, print);
    for (const BenchResult& result : results) {
        if (!std::ranges::all_of(result.rows, &BenchRow::matches_reference)) {
            throw std::runtime_error(fmt::format("an engine differs from the reference in {}; run `ringmarch selftest`",
                                                 result.bench_case.name));
        }
    }
}

void selftest_command(const Arguments& /*arguments*/) {
    if (!selftest(engines_of_this_machine(print), print))
        throw std::runtime_error("the selftest failed; do not trust the engines that it names");
}

void devices_command(const Arguments& /*arguments*/) { print(facts_text(machine_facts())); }

}  // namespace ringmarch::detail
