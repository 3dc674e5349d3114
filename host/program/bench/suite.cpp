// The speeds and checksums of the cases and the sweeps.

#include "bench/bench.hpp"
#include "commands/arguments.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "experiment/parts.hpp"
#include "model/arena.hpp"

namespace ringmarch::detail {
namespace {

constexpr double repeat_seconds = 0.2;
constexpr int timed_repeats = 3;

struct Timing {
    double seconds = 0;
    double trials = 0;
    double steps = 0;
    std::optional<double> gpu_busy{};

    [[nodiscard]] double step_rate() const { return steps / seconds; }
    [[nodiscard]] double trial_rate() const { return trials / seconds; }
};

/// The share of the last `seconds` in which a GPU of the fleet had a kernel to run, as a mean over its GPUs.
/// It counts all since the last call. Nothing for a fleet without GPUs.
std::optional<double> take_busy_share(const Fleet& fleet, double seconds) {
    if (fleet.devices.empty()) return std::nullopt;
    std::map<std::optional<int>, std::vector<TimeSpan>> by_device;
    for (const std::unique_ptr<Engine>& engine : fleet.engines)
        std::ranges::copy(engine->take_busy_spans(), std::back_inserter(by_device[engine->device()]));
    double busy = 0;
    for (const auto& [device, spans] : by_device) busy += seconds_covered(spans);
    return busy / static_cast<double>(by_device.size()) / seconds;
}

/// Every engine runs its own `trials`, all at once.
Timing time_fleet(const Fleet& fleet, const Point& point, std::uint64_t trials,
                  Estimator estimator = Estimator::plain) {
    take_busy_share(fleet, 1);  // Drops what came before.
    const Stopwatch clock;
    std::vector<std::future<Tally>> tallies;
    for (const std::unique_ptr<Engine>& engine : fleet.engines) {
        const TrialRange range{tallies.size() * trials, (tallies.size() + 1) * trials};
        tallies.push_back(std::async(std::launch::async, [&, range] {
            return engine->run(point, bench_seed, range, {.estimator = estimator}).value_or(Tally{});
        }));
    }
    double steps = 0;
    for (std::future<Tally>& tally : tallies) steps += static_cast<double>(tally.get().steps);
    const double seconds = clock.seconds();
    return {seconds, static_cast<double>(trials * tallies.size()), steps, take_busy_share(fleet, seconds)};
}

/// Sorts them, slowest first.
Timing median_of(std::vector<Timing>& timings) {
    std::ranges::sort(timings, {}, &Timing::step_rate);
    return timings[timings.size() / 2];
}

/// Rates are the median of the repeats, and the spread is their range over that.
Json case_row(Json row, std::vector<Timing> timings, const std::vector<TrialResult>& results) {
    const Timing median = median_of(timings);
    const double spread = (timings.back().step_rate() - timings.front().step_rate()) / median.step_rate();
    std::uint32_t checksum = 0;
    for (const TrialResult& result : results) checksum = checksum_of(fmt::format("{},", pack_result(result)), checksum);
    row.update({{"trials_per_second", median.trial_rate()},
                {"steps_per_second", median.step_rate()},
                {"spread", timings.size() > 1 ? Json(spread) : Json()},
                {"times_reference", 1.0},
                {"philox_ns_per_step", nullptr},
                {"checksum", fmt::format("{:08x}", checksum)},
                {"checksum_trials", results.size()},
                {"matches_reference", true},
                {"share_of_fastest", nullptr},
                {"controlled_trials_per_second", nullptr},
                {"seconds_to_precision", nullptr},
                {"gpu_busy", or_null(median.gpu_busy)}});
    return row;
}

Json measure_reference(const BenchCase& bench_case, std::vector<TrialResult>& results) {
    const std::unique_ptr<Engine> engine = make_engine(Backend::reference);
    std::vector<Timing> timings;
    for (const Stopwatch total; timings.size() < timed_repeats && total.seconds() < timed_repeats * repeat_seconds;) {
        const Stopwatch clock;
        const Tally tally =
            engine->run(bench_case.point, bench_seed, {0, bench_case.reference_trials}, {nullptr, &results})
                .value_or(Tally{});
        timings.push_back({clock.seconds(), static_cast<double>(tally.trials()), static_cast<double>(tally.steps)});
    }
    const Json row{{"engine", engine->name()}, {"kind", "reference"}, {"units", 1}, {"devices", Json::array()}};
    return case_row(row, timings, results);
}

/// The steps a second of the fleet's Philox calls alone.
double draw_rate(const Fleet& fleet, const Point& point, const Plan& plan) {
    double rate = 0;
    for (const int device : fleet.devices) rate += gpu_draw_rate(device, point);
    if (fleet.target == nullptr) return rate;
    const std::uint64_t steps = 1 + 200'000U / static_cast<unsigned>(plan.step_words.calls);
    const Loops& loops = loops_for(*fleet.target, plan.shape, max_trials);
    for (int repeat = 0; repeat < timed_repeats; ++repeat) {
        const Stopwatch clock;
        loops.draw_only(plan, steps);
        rate = std::max(rate, static_cast<double>(steps * fleet.engines.size()) * loops.trials / clock.seconds());
    }
    return rate;
}

Json measure(const Fleet& fleet, const BenchCase& bench_case, const std::vector<TrialResult>& expected) {
    const Point& point = bench_case.point;
    std::vector<TrialResult> results;
    fleet.engines.front()->run(point, bench_seed, {0, bench_case.checksum_trials}, {nullptr, &results});

    // Growing toward a repeat's length also warms the engines up.
    std::uint64_t trials = std::max(bench_case.fewest_timed_trials, fleet.engines.front()->width(point));
    std::vector<Timing> timings{time_fleet(fleet, point, trials)};
    while (timings.back().seconds < repeat_seconds) {
        const double growth = std::clamp(1.3 * repeat_seconds / timings.back().seconds, 1.5, 64.0);
        trials = static_cast<std::uint64_t>(growth * static_cast<double>(trials));
        timings = {time_fleet(fleet, point, trials)};
    }
    const std::size_t wanted = timings.back().seconds < 1 ? timed_repeats : 2;
    // In turns, so that both estimators meet the same noise.
    std::vector<Timing> controlled;
    const bool compares = bench_case.spread_trials > 0;
    if (compares) time_fleet(fleet, point, 1, Estimator::controlled);  // Loads a GPU's kernels.
    for (std::size_t repeat = 0; repeat < wanted; ++repeat) {
        if (repeat > 0) timings.push_back(time_fleet(fleet, point, trials));
        if (compares) controlled.push_back(time_fleet(fleet, point, trials, Estimator::controlled));
    }
    Json row = case_row(row_for(fleet), timings, results);
    row["matches_reference"] = std::equal(expected.begin(), expected.end(), results.begin());
    if (compares) row["controlled_trials_per_second"] = median_of(controlled).trial_rate();
    // Jumped steps draw nothing.
    const PreparedPoint prepared(point, bench_seed);
    if (!prepared.plan().jumps) row["philox_ns_per_step"] = 1e9 / draw_rate(fleet, point, prepared.plan());
    return row;
}

/// Holds each GPU alone to the node's fastest of the same model, if there are several.
void compare_peers(Json& rows, const GpuSurvey& survey) {
    std::map<std::string, std::vector<Json*>> groups;
    for (Json& row : rows) {
        if (row["devices"].size() == 1)
            groups[row["kind"].get<std::string>() + survey.gpus.at(row["devices"][0]).name].push_back(&row);
    }
    const auto rate_of = [](const Json* row) { return row->at("steps_per_second").get<double>(); };
    for (const auto& [group, peers] : groups) {
        for (Json* row : peers.size() > 1 ? peers : std::vector<Json*>{})
            (*row)["share_of_fastest"] = rate_of(row) / rate_of(std::ranges::max(peers, {}, rate_of));
    }
}

/// The trials that `bench_precision` takes come from the spread of the case's first `spread_trials`, which run on the
/// CPU. So they are the same on every machine.
void add_times_to_precision(const BenchCase& bench_case, std::optional<int> threads, Json& measured) {
    const Results results = run({.points = {bench_case.point},
                                 .trials = bench_case.spread_trials,
                                 .seed = bench_seed,
                                 .hardware = {.backend = Backend::cpu, .threads = threads},
                                 .estimator = Estimator::controlled});
    const Summary& summary = results.points.front().summary;
    const double mean = summary.mean.value_or(0);
    const double excess = (summary.ci_high.value_or(0) - mean) / (bench_precision * mean);
    const double needed = excess * excess * static_cast<double>(bench_case.spread_trials);
    const double plain = std::ceil(needed * summary.gain.value_or(1));
    const double controlled = std::ceil(needed);
    measured["trials_to_precision"] = {{"plain", plain}, {"controlled", controlled}};
    for (Json& row : measured["engines"]) {
        if (row["controlled_trials_per_second"].is_null()) continue;
        row["seconds_to_precision"] = {{"plain", plain / row["trials_per_second"].get<double>()},
                                       {"controlled", controlled / row["controlled_trials_per_second"].get<double>()}};
    }
}

Json time_sweep(const BenchSweep& sweep, std::uint64_t trials, const Hardware& hardware) {
    const Stopwatch clock;
    const Experiment experiment =
        settled({.points = sweep.points, .trials = trials, .seed = bench_seed, .estimator = sweep.estimator});
    FleetOptions options{hardware};
    options.notes_busy_spans = true;
    const Fleet fleet = make_fleet(options);
    std::vector<Record> records;
    const RunEnd end = run_tasks(tasks_of(experiment, records_for(experiment, records)), fleet, {});
    if (end.failed_gpus) throw Error(end.failed_gpus->message);
    const Results results = results_from(std::move(records), {});
    const double seconds = clock.seconds();

    double steps = 0;
    std::uint32_t checksum = 0;
    for (const PointResult& point : results.points) {
        const Tally& tally = point.tally;
        steps += static_cast<double>(tally.steps);
        checksum = checksum_of(fmt::format("{},{},{},{};", tally.finished, tally.never, tally.clockwise, tally.steps),
                               checksum);
    }
    Json row = row_for(fleet);
    row.update({{"trials", trials},
                {"seconds", seconds},
                {"steps_per_second", steps / seconds},
                {"gpu_busy", or_null(take_busy_share(fleet, seconds))},
                {"checksum", fmt::format("{:08x}", checksum)}});
    return row;
}

}  // namespace

Json blank_record() {
    Json record{{"suite", bench_suite_version}, {"build", build_facts()}, {"machine", machine_facts()}};
    for (const char* list : {"cases", "sensors", "failures", "remarks"}) record[list] = Json::array();
    for (const char* part : {"no_sensors", "sustained", "comparison"}) record[part] = nullptr;
    for (const BenchSweep& sweep : bench_sweeps()) record[sweep.json_key] = nullptr;
    record["precision"] = bench_precision;
    return record;
}

Json row_for(const Fleet& fleet) {
    const bool has_gpus = !fleet.devices.empty();
    // A CPU is held to the other node's whatever its vector target, and a GPU only with the same kernel.
    return {{"engine", fleet.name()},
            {"kind", has_gpus ? fleet.engines.front()->name() : std::string(name_of(fleet.backend))},
            {"units", has_gpus ? fleet.devices.size() : fleet.engines.size()},
            {"devices", fleet.devices}};
}

double seconds_covered(std::vector<TimeSpan> spans) {
    std::ranges::sort(spans, {}, &TimeSpan::begin);
    double covered = 0;
    double reached = 0;
    for (const auto& [begin, end] : spans) {
        covered += std::max(0.0, end - std::max(begin, reached));
        reached = std::max(reached, end);
    }
    return covered;
}

Suite::Suite(const Hardware& hardware) : hardware_(hardware) {
    if (hardware.backend == Backend::reference) return;
    if (hardware.backend != Backend::cuda) {
        FleetOptions options{hardware};
        options.backend = Backend::cpu;
        Fleet all_threads = make_fleet(options);
        options.threads = 1;
        if (all_threads.engines.size() > 1) fleets_.push_back(make_fleet(options));
        fleets_.push_back(std::move(all_threads));
    }
    if (hardware.backend == Backend::cpu) return;
    for (const GpuKernel kernel : {GpuKernel::block, GpuKernel::packed, GpuKernel::automatic}) {
        if (hardware.kernel == GpuKernel::automatic || hardware.kernel == kernel) add_gpus(kernel);
    }
    for (const Gpu& gpu : hardware.devices.empty() ? survey_gpus().gpus : std::vector<Gpu>{}) {
        if (std::ranges::count(devices_, gpu.index) == 0)
            unusable_gpus_.push_back(problem_with(gpu).value_or(gpu.label() + " cannot be used"));
    }
}

Suite::~Suite() = default;

void Suite::add_gpus(GpuKernel kernel) {
    FleetOptions options{hardware_};
    options.kernel = kernel;
    options.streams_per_gpu = 2;
    options.leaves_stragglers = false;  // A row of a GPU must not time or check the CPU.
    options.notes_busy_spans = true;
    Fleet all = make_fleet(options);
    if (all.backend != Backend::cuda) return;
    devices_ = all.devices;
    for (const int device : devices_.size() > 1 ? devices_ : std::vector<int>{}) {
        options.devices = {device};
        fleets_.push_back(make_fleet(options));
    }
    fleets_.push_back(std::move(all));
}

void Suite::add_case(const BenchCase& bench_case, Json& record) {
    std::vector<TrialResult> expected;
    Json rows = Json::array({measure_reference(bench_case, expected)});
    const double reference_rate = rows[0]["steps_per_second"];
    for (Fleet& fleet : fleets_) {
        try {
            if (fleet.engines.empty()) continue;
            rows.push_back(measure(fleet, bench_case, expected));
            rows.back()["times_reference"] = rows.back()["steps_per_second"].get<double>() / reference_rate;
        } catch (const InputError&) {
            continue;  // Too large for the packed kernel.
        } catch (const Error& error) {
            record["failures"].push_back(
                fmt::format("{} failed in {}: {}", fleet.name(), bench_case.name, with_flags(error)));
            fleet.engines.clear();
        }
    }
    if (!devices_.empty()) compare_peers(rows, survey_gpus());
    Json measured{{"name", bench_case.name}, {"point", point_json(bench_case.point)}, {"engines", rows}};
    measured["trials_to_precision"] = nullptr;
    if (!fleets_.empty() && bench_case.spread_trials > 0)
        add_times_to_precision(bench_case, hardware_.threads, measured);
    record["cases"].push_back(measured);
}

void Suite::add_sweep(const BenchSweep& sweep, Json& record, double enough_seconds) const {
    if (hardware_.backend == Backend::reference) return;
    Json rows = Json::array();
    for (const Backend backend : {Backend::cpu, Backend::cuda}) {
        if (backend == Backend::cpu ? hardware_.backend == Backend::cuda : devices_.empty()) continue;
        Hardware own = hardware_;
        own.backend = backend;
        if (backend == Backend::cuda) own.devices = devices_;
        try {
            for (std::uint64_t trials = 10; trials == 10 || rows.back()["seconds"] < enough_seconds; trials *= 10)
                rows.push_back(time_sweep(sweep, trials, own));
        } catch (const Error& error) {
            record["failures"].push_back(
                fmt::format("{} failed in the {}: {}", name_of(backend), sweep.noun, with_flags(error)));
        }
    }
    record[sweep.json_key] = {{"points", sweep.points.size()}, {"engines", rows}};
}

}  // namespace ringmarch::detail
