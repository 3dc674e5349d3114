#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "commands/commands.hpp"
#include "commands/show_results.hpp"
#include "diagnostics/bench_report.hpp"
#include "ringmarch/config.hpp"
#include "system/paths.hpp"
#include "terminal/console.hpp"
#include "terminal/interrupt.hpp"
#include "terminal/messages.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::string_view usual_sustained_case = "dense-q1";

std::vector<std::string_view> case_names() {
    std::vector<std::string_view> names;
    for (const BenchCase& bench_case : bench_suite()) names.push_back(bench_case.name);
    for (const BenchSweep& sweep : bench_sweeps()) names.push_back(sweep.name);
    return names;
}

std::vector<std::string_view> only_case(std::string_view name) {
    const std::vector<std::string_view> names = case_names();
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) throw InputError(fmt::format("must be one of {}", fmt::join(names, ", ")));
    return {*found};
}

std::vector<BenchCase> cases_among(const std::vector<std::string_view>& names) {
    std::vector<BenchCase> cases = bench_suite();
    std::erase_if(cases, [&](const BenchCase& one) { return std::ranges::count(names, one.name) == 0; });
    return cases;
}

double parse_duration(std::string_view written) {
    constexpr double longest_seconds = 7 * 24 * 3600;
    const std::map<std::string, double> units{{"", 1}, {"s", 1}, {"sec", 1}, {"m", 60}, {"min", 60}, {"h", 3600}};
    const std::string text = as_word(written);
    const std::size_t unit_begins = text.find_last_of("0123456789.") + 1;
    const auto unit = units.find(as_word(text.substr(unit_begins)));
    if (unit_begins == 0 || unit == units.end() || text.find(':') != std::string::npos)
        throw InputError("must be a time such as 90s, 10m or 2h");
    const double seconds = parse_real(trim(text.substr(0, unit_begins))) * unit->second;
    if (seconds < 1 || seconds > longest_seconds) throw InputError("must be from 1 second to 168 hours");
    return seconds;
}

/// The options of `bench`, read and checked before anything is measured.
struct BenchRequest {
    explicit BenchRequest(const Settings& flags)
        : json(wants_json(flags)),
          names(flags.read("case", only_case).value_or(case_names())),
          cases(cases_among(names)),
          hardware(read_hardware(flags)),
          sustained_seconds(flags.read("sustain", parse_duration)),
          tolerance(flags.share("tolerance")),
          baseline(
              flags.read("compare", [&](const std::string& file) { return read_baseline(meant_path(file), names); })) {}

    [[nodiscard]] bool takes_every_gpu() const {
        return hardware.devices.empty() &&
               (hardware.backend == Backend::automatic || hardware.backend == Backend::cuda);
    }

    bool json;
    std::vector<std::string_view> names;
    std::vector<BenchCase> cases;  ///< Of those names, all but the sweeps.
    Hardware hardware;
    std::optional<double> sustained_seconds;
    std::optional<double> tolerance;
    std::optional<Baseline> baseline;
};

void add_sustained(BenchReport& report, const BenchRequest& request, double seconds, SensorLog& sensors) try {
    const InterruptGuard guard;
    const BenchCase bench_case =
        (request.cases.size() == 1 ? request.cases : cases_among({usual_sustained_case})).front();
    report.sustained = run_sustained({bench_case, seconds, interrupt_flag(), tell}, request.hardware, sensors);
} catch (const std::runtime_error& error) {
    report.suite.failures.push_back(fmt::format("the sustained run did not start: {}", error.what()));
}

BenchReport examine_node(const BenchRequest& request) {
    const Suite suite(request.hardware);
    SensorLog sensors(suite.devices());
    tell("measuring; the whole suite takes about a minute, and longer with each GPU");
    BenchReport report{suite.run(request.cases)};
    for (const BenchSweep& sweep : bench_sweeps()) {
        if (std::ranges::count(request.names, sweep.name) > 0 && request.hardware.backend != Backend::reference)
            report.sweeps.push_back(time_sweep(sweep, request.hardware, suite.devices()));
    }
    if (request.sustained_seconds) add_sustained(report, request, *request.sustained_seconds, sensors);
    report.health = sensors.whole();
    report.no_sensors = sensors.problem();
    report.tolerance = request.tolerance.value_or(default_tolerance);
    report.judges_speed = request.tolerance || request.baseline;
    if (!request.baseline) return report;
    report.comparison = compare_with(*request.baseline, report.suite.results, report.sustained, report.sweeps);
    if (request.takes_every_gpu())
        report.missing_gpus = std::max(0, request.baseline->gpus() - static_cast<int>(suite.devices().size()));
    return report;
}

}  // namespace

void bench_command(const Arguments& arguments) {
    const BenchRequest request(arguments.flags);
    const BenchReport report = examine_node(request);
    (request.json ? write_bench_json : write_bench_table)(report, print);
    flush_output();
    const NodeVerdict verdict = verdict_on(report);
    for (const std::string& remark : verdict.remarks) tell_warning(remark);
    if (!verdict.failures.empty())
        throw std::runtime_error(fmt::format("this node fails:\n  {}", fmt::join(verdict.failures, "\n  ")));
    if (report.sustained && report.sustained->cut_short)
        throw Interrupted("interrupted; the sustained run is cut short");
    if (!report.judges_speed) return;
    tell(verdict.compared_speeds
             ? fmt::format("this node passes, within {:g}%", 100 * report.tolerance)
             : "its results are right, but no speed was judged; for that, add --compare or --sustain");
}

}  // namespace ringmarch::detail
