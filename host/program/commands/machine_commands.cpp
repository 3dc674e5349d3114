#include "bench/bench.hpp"
#include "commands/commands.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::string_view usual_sustained_case = "dense-q1";

std::vector<std::string_view> case_names() {
    std::vector<std::string_view> names = mapped(bench_suite(), &BenchCase::name);
    for (const BenchSweep& sweep : bench_sweeps()) names.push_back(sweep.name);
    return names;
}

std::vector<std::string_view> only_case(std::string_view name) {
    const std::vector<std::string_view> names = case_names();
    const auto found = std::ranges::find(names, name);
    if (found == names.end()) throw bad_input("must be one of {}", fmt::join(names, ", "));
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

void add_sustained(const BenchCase& bench_case, double seconds, const Hardware& hardware, SensorLog& sensors,
                   Json& record) try {
    const InterruptGuard guard;
    record["sustained"] = run_sustained({bench_case, seconds, interrupt_flag(), tell}, hardware, sensors);
} catch (const std::runtime_error& error) {
    record["failures"].push_back(fmt::format("the sustained run did not start: {}", error.what()));
}

Json examine_node(const std::vector<std::string_view>& names, const Hardware& hardware,
                  std::optional<double> sustained_seconds, Standard& standard) {
    Suite suite(hardware);
    SensorLog sensors(suite.devices());
    tell("measuring; the whole suite takes about a minute, and longer with each GPU");
    Json record = blank_record();
    const std::vector<BenchCase> cases = cases_among(names);
    for (const BenchCase& bench_case : cases) suite.add_case(bench_case, record);
    for (const BenchSweep& sweep : bench_sweeps()) {
        if (std::ranges::count(names, sweep.name) > 0) suite.add_sweep(sweep, record);
    }
    if (sustained_seconds) {
        const BenchCase sustained = (cases.size() == 1 ? cases : cases_among({usual_sustained_case})).front();
        add_sustained(sustained, *sustained_seconds, hardware, sensors, record);
    }
    for (const auto& [device, health] : sensors.whole())
        record["sensors"].emplace_back(Json{{"device", device}}).update(health);
    if (!sensors.problem().empty()) record["no_sensors"] = sensors.problem();
    for (const std::string& gpu : suite.unusable_gpus())
        record[standard.judges_speed ? "failures" : "remarks"].push_back(gpu);
    if (hardware.devices.empty() && (hardware.backend == Backend::automatic || hardware.backend == Backend::cuda))
        standard.gpus = suite.devices().size();
    return record;
}

}  // namespace

void bench_command(const Arguments& arguments) {
    // All options are checked before anything is measured.
    const Settings& flags = arguments.flags;
    const bool json = wants_json(flags);
    const std::vector<std::string_view> names = flags.read("case", only_case).value_or(case_names());
    const Hardware hardware = read_hardware(flags);
    const std::optional<double> sustained_seconds = flags.read("sustain", parse_duration);
    Standard standard;
    standard.tolerance = flags.share("tolerance").value_or(standard.tolerance);
    standard.baseline =
        flags.read("compare", [&](const std::string& file) { return read_baseline(meant_path(file), names); });
    standard.judges_speed = flags.find("tolerance") != nullptr || standard.baseline;

    Json record = examine_node(names, hardware, sustained_seconds, standard);
    const bool compared_speeds = judge(record, standard);
    json ? print(dump_leniently(record, 2) + "\n") : write_bench_table(record, print);
    flush_output();
    for (const Json& remark : record["remarks"]) tell_warning(remark.get<std::string>());
    if (const std::vector<std::string> failures = record["failures"]; !failures.empty())
        throw std::runtime_error(fmt::format("this node fails:\n  {}", fmt::join(failures, "\n  ")));
    if (record["sustained"]["cut_short"] == true) throw Interrupted("interrupted; the sustained run is cut short");
    if (!standard.judges_speed) return;
    tell(compared_speeds ? fmt::format("this node passes, within {:g}%", 100 * standard.tolerance)
                         : "its results are right, but no speed was judged; for that, add --compare or --sustain");
}

void selftest_command(const Arguments& arguments) {
    const bool json = wants_json(arguments.flags);
    const Candidates candidates = candidates_on(read_hardware(arguments.flags));
    const auto say = [&](const std::string& line) {
        if (json) return;
        print(line + "\n");
        flush_output();  // A self-test that is cut short still tells how far it came.
    };
    for (const std::string& problem : candidates.gpu_problems) say("cuda: not tested: " + problem);
    Json engines = Json::array();
    bool all_agree = true;
    selftest(candidates.engines, [&](const Finding& finding) {
        say(finding.engine + (finding.passed ? ": ok, " : ": FAILED: ") + finding.detail);
        engines.push_back({{"engine", finding.engine}, {"passed", finding.passed}, {"detail", finding.detail}});
        all_agree = all_agree && finding.passed;
    });
    if (json) {
        const Json report{{"build", build_facts()},
                          {"engines", engines},
                          {"not_tested", candidates.gpu_problems},
                          {"passed", all_agree && !candidates.lacks_a_gpu}};
        print(dump_leniently(report, 2) + "\n");
    }
    if (!all_agree) throw std::runtime_error("the selftest failed; do not trust the engines that it names");
    if (candidates.lacks_a_gpu)
        throw std::runtime_error(fmt::format("no usable GPU: {}", fmt::join(candidates.gpu_problems, "; ")));
}

void devices_command(const Arguments& /*arguments*/) { print(facts_text(machine_facts())); }

}  // namespace ringmarch::detail
