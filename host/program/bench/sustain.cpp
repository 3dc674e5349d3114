// A long run at full load, and the sensors that watch the GPUs meanwhile.

#include <dlfcn.h>

#include <deque>

#include "bench/bench.hpp"
#include "engines/fleet.hpp"
#include "engines/gpu.hpp"
#include "system/processor.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::chrono::milliseconds sample_interval{200};

// The names and numbers here are those of nvml.h, which not every toolkit has.
constexpr int nvml_success = 0;
constexpr int nvml_function_not_found = 13;
constexpr int core_clock = 1;
constexpr int memory_clock = 2;
constexpr int die_sensor = 0;
constexpr int corrected = 0;
constexpr int uncorrected = 1;
constexpr int since_driver_load = 0;
constexpr std::uint64_t idle_reason = 1;

template <class... Arguments>
int call_nvml(void* library, const char* name, Arguments... arguments) {
    const auto function = reinterpret_cast<int (*)(Arguments...)>(dlsym(library, name));
    return function != nullptr ? function(arguments...) : nvml_function_not_found;
}

/// For a function whose last parameter takes its answer.
template <class Value, class... Arguments>
std::optional<Value> ask_nvml(void* library, const char* name, Arguments... arguments) {
    Value value{};
    return call_nvml(library, name, arguments..., &value) == nvml_success ? std::optional(value) : std::nullopt;
}

/// What holds a busy GPU's clocks down, in words, beside those that are `known` to.
Json throttling_of(std::uint64_t clock_reasons, const Json& known) {
    constexpr std::array<std::pair<std::uint64_t, const char*>, 9> causes{{{0x2, "clock setting"},
                                                                           {0x4, "power cap"},
                                                                           {0x8, "hardware slowdown"},
                                                                           {0x10, "sync boost"},
                                                                           {0x60, "heat"},
                                                                           {0x80, "power brake"},
                                                                           {0x100, "display setting"},
                                                                           {0x200, "board limit"},
                                                                           {0x400, "reliability policy"}}};
    Json words = Json::array();
    for (const auto& [bits, name] : causes) {
        if ((clock_reasons & bits) != 0 || std::count(known.begin(), known.end(), name) > 0) words.push_back(name);
    }
    return words;
}

template <class Combine>
void fold(Json& total, std::optional<std::uint64_t> value, const Combine& combine) {
    if (value) total = total.is_null() ? *value : combine(total.get<std::uint64_t>(), *value);
}

constexpr int window_count = 10;
constexpr double ranges_a_window = 4;
constexpr double longest_range_seconds = 1;

/// A fleet for each GPU, or else the CPU's.
std::vector<Fleet> fleets_to_sustain(const Hardware& hardware) {
    FleetOptions options{hardware};
    options.streams_per_gpu = 2;
    options.leaves_stragglers = false;
    std::vector<Fleet> fleets;
    Fleet all = make_fleet(options);
    for (const int device : all.devices) {
        options.devices = {device};
        fleets.push_back(make_fleet(options));
    }
    if (!fleets.empty()) return fleets;
    options.backend = all.backend;
    fleets.push_back(make_fleet(options));
    return fleets;
}

/// The tally of a range that takes about `seconds`.
Tally first_tally(Engine& engine, const Point& point, double seconds) {
    engine.run(point, bench_seed, {0, 1});  // A GPU loads its kernels in its first range.
    for (std::uint64_t size = engine.width(point);; size *= 2) {
        const Stopwatch clock;
        Tally tally = engine.run(point, bench_seed, {0, size});
        if (clock.seconds() >= seconds / 2) return tally;
    }
}

/// What one fleet has done, in windows of time.
class Workbook {
  public:
    Workbook(const Fleet& fleet, double window_seconds) : fleet_(fleet), window_seconds_(window_seconds) {}

    /// A thread for each engine. What `work` throws goes in the book.
    void start(std::vector<std::jthread>& workers, const std::function<void(Workbook&, Engine&)>& work) {
        for (const std::unique_ptr<Engine>& engine : fleet_.engines) {
            workers.emplace_back([this, work, own = engine.get()] {
                try {
                    work(*this, *own);
                } catch (const std::exception& error) {
                    const std::scoped_lock lock(mutex_);
                    if (!failure_) failure_ = error.what();
                    has_gone_wrong = true;
                }
            });
        }
    }

    /// A range's steps are spread over the windows that it ran in.
    void add_range(double began, double ended, double steps, bool is_right) {
        const std::scoped_lock lock(mutex_);
        for (int index = 0; index < window_count; ++index) {
            const double overlap =
                std::min(ended, (index + 1) * window_seconds_) - std::max(began, index * window_seconds_);
            if (overlap > 0) windows_.at(index).steps += steps * overlap / (ended - began);
        }
        Window& last = windows_.at(std::min(window_count - 1, static_cast<int>(ended / window_seconds_)));
        ++last.ranges;
        last.wrong_ranges += is_right ? 0 : 1;
        if (!is_right) has_gone_wrong = true;
    }

    void add_health(int window, const SensorLog::Health& lap) {
        if (!fleet_.devices.empty() && lap.contains(fleet_.devices.front()))
            windows_.at(window).health = lap.at(fleet_.devices.front());
    }

    /// Once the workers have ended. What went wrong after the windows that are `kept` counts in the last of them.
    Json close(int kept) {
        for (int later = kept; later < window_count; ++later)
            windows_.at(kept - 1).wrong_ranges += windows_.at(later).wrong_ranges;
        Json windows;
        double steps = 0;
        std::uint64_t wrong_ranges = 0;
        for (const Window& window : std::span(windows_).first(kept)) {
            windows.push_back({{"end_seconds", static_cast<double>(windows.size() + 1) * window_seconds_},
                               {"steps_per_second", window.steps / window_seconds_},
                               {"ranges", window.ranges},
                               {"wrong_ranges", window.wrong_ranges},
                               {"sensors", window.health}});
            steps += window.steps;
            wrong_ranges += window.wrong_ranges;
        }
        Json row = row_for(fleet_);
        row.update({{"steps_per_second", steps / window_seconds_ / kept},
                    {"drift", windows_[0].steps > 0 ? windows_.at(kept - 1).steps / windows_[0].steps - 1 : 0},
                    {"wrong_ranges", wrong_ranges},
                    {"failure", or_null(failure_)},
                    {"windows", windows}});
        return row;
    }

    std::atomic<bool> has_gone_wrong = false;

  private:
    struct Window {
        double steps = 0;
        std::uint64_t ranges = 0;  ///< Those that ended in it, each of them checked.
        std::uint64_t wrong_ranges = 0;
        Json health;
    };

    const Fleet& fleet_;
    double window_seconds_;
    std::mutex mutex_;
    std::array<Window, window_count> windows_;
    std::optional<std::string> failure_;
};

}  // namespace

SensorLog::SensorLog(const std::vector<int>& devices) {
    if (devices.empty()) return;
    library_ = dlopen("libnvidia-ml.so.1", RTLD_NOW | RTLD_NODELETE);
    if (library_ == nullptr) {
        problem_ = "the driver's libnvidia-ml.so.1 was not found";
    } else if (const int status = call_nvml(library_, "nvmlInit_v2"); status != nvml_success) {
        problem_ = fmt::format("NVML does not start (error {}); check that nvidia-smi works", status);
    }
    if (!problem_.empty()) return;
    const GpuSurvey survey = survey_gpus();
    for (const int device : devices) addresses_[device] = survey.gpus.at(device).pci_address;
    sample();
    sampler_ = std::jthread([this](const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (!woken_.wait_for(lock, stop, sample_interval, [&] { return stop.stop_requested(); })) sample();
    });
}

SensorLog::~SensorLog() {
    sampler_ = {};
    if (!addresses_.empty()) call_nvml(library_, "nvmlShutdown");
    if (library_ != nullptr) dlclose(library_);
}

void SensorLog::sample() {
    using Wide = unsigned long long;
    for (const auto& [device, address] : addresses_) {
        const auto gpu = ask_nvml<void*>(library_, "nvmlDeviceGetHandleByPciBusId_v2", address.c_str());
        const auto ask = [&]<class Value>(Value /*type*/, const char* name, auto... arguments) {
            return gpu ? ask_nvml<Value>(library_, name, *gpu, arguments...) : std::nullopt;
        };
        const auto new_errors = [&, index = device](int kind) {
            std::optional count = ask(Wide{}, "nvmlDeviceGetTotalEccErrors", kind, since_driver_load);
            if (!count) return count;
            const std::uint64_t before =
                std::exchange(errors_.try_emplace({index, kind}, *count).first->second, *count);
            // A counter that was reset counts from there.
            return std::optional(*count - (*count >= before ? before : 0));
        };
        std::optional reasons = ask(Wide{}, "nvmlDeviceGetCurrentClocksEventReasons");
        if (!reasons) reasons = ask(Wide{}, "nvmlDeviceGetCurrentClocksThrottleReasons");
        const auto busy = [&](std::optional<std::uint64_t> clock) {
            if ((reasons.value_or(0) & idle_reason) != 0) clock.reset();
            return clock;
        };
        const std::optional core = ask(0U, "nvmlDeviceGetClockInfo", core_clock);
        const std::optional memory = ask(0U, "nvmlDeviceGetClockInfo", memory_clock);
        const std::optional celsius = ask(0U, "nvmlDeviceGetTemperature", die_sensor);
        const std::optional milliwatts = ask(0U, "nvmlDeviceGetPowerUsage");
        const std::array errors{new_errors(corrected), new_errors(uncorrected)};
        for (Json* health : {&lap_[device], &whole_[device]}) {
            fold((*health)["lowest_core_mhz"], busy(core), std::ranges::min);
            fold((*health)["highest_core_mhz"], busy(core), std::ranges::max);
            fold((*health)["lowest_memory_mhz"], busy(memory), std::ranges::min);
            fold((*health)["highest_celsius"], celsius, std::ranges::max);
            fold((*health)["highest_milliwatts"], milliwatts, std::ranges::max);
            if (Json& causes = (*health)["throttled_by"]; reasons) causes = throttling_of(*reasons, causes);
            fold((*health)["corrected_ecc_errors"], errors[corrected], std::plus{});
            fold((*health)["uncorrected_ecc_errors"], errors[uncorrected], std::plus{});
        }
    }
}

SensorLog::Health SensorLog::take_lap() {
    const std::scoped_lock lock(mutex_);
    sample();
    return std::exchange(lap_, {});
}

SensorLog::Health SensorLog::whole() {
    const std::scoped_lock lock(mutex_);
    sample();
    return whole_;
}

Json run_sustained(const SustainRequest& request, const Hardware& hardware, SensorLog& sensors) {
    const std::vector<Fleet> fleets = fleets_to_sustain(hardware);
    const Point& point = request.bench_case.point;
    const double window_seconds = request.seconds / window_count;
    const Tally expected = first_tally(*fleets.front().engines.front(), point,
                                       std::min(window_seconds / ranges_a_window, longest_range_seconds));
    std::deque<Workbook> books;
    for (const Fleet& fleet : fleets) books.emplace_back(fleet, window_seconds);
    const auto repeats_right = [&](Engine& engine) {
        return engine.run(point, bench_seed, {0, expected.trials()}) == expected;
    };

    // Loading kernels and growing arrays would slow the first window, and so hide a drift.
    std::vector<std::jthread> workers;
    for (Workbook& own : books) {
        own.start(workers, [&](Workbook& book, Engine& engine) {
            if (!repeats_right(engine)) book.add_range(0, 0, 0, false);
        });
    }
    workers.clear();
    sensors.take_lap();

    const Stopwatch clock;
    for (Workbook& own : books) {
        own.start(workers, [&](Workbook& book, Engine& engine) {
            for (double began = clock.seconds(); began < request.seconds && !request.cancel;) {
                const bool is_right = repeats_right(engine);
                const double ended = clock.seconds();
                book.add_range(std::exchange(began, ended), ended, static_cast<double>(expected.steps), is_right);
            }
        });
    }
    int windows = 0;
    while (windows < window_count && !request.cancel) {
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
        if (clock.seconds() < (windows + 1) * window_seconds) continue;
        const SensorLog::Health lap = sensors.take_lap();
        for (Workbook& book : books) book.add_health(windows, lap);
        const bool is_troubled = std::ranges::any_of(books, &Workbook::has_gone_wrong);
        request.on_window(fmt::format("sustained for {:g} of {:g} s; {}", ++windows * window_seconds, request.seconds,
                                      is_troubled ? "AN ENGINE HAS GONE WRONG" : "all results agree"));
    }
    workers.clear();
    Json sustained{{"case", request.bench_case.name}, {"range_trials", expected.trials()}};
    sustained["cut_short"] = windows < window_count;
    for (Workbook& book : books) sustained["engines"].push_back(book.close(std::max(windows, 1)));
    return sustained;
}

}  // namespace ringmarch::detail
