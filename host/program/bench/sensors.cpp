#include <dlfcn.h>

#include "bench/bench.hpp"
#include "engines/gpu.hpp"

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

}  // namespace ringmarch::detail
