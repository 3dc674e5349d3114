// The names and numbers here are those of nvml.h, which not every toolkit has.

#include "diagnostics/nvml.hpp"

#include <dlfcn.h>
#include <fmt/format.h>

#include <array>
#include <utility>

namespace ringmarch::detail {
namespace {

constexpr int nvml_success = 0;
constexpr int nvml_function_not_found = 13;
constexpr int core_clock = 1;
constexpr int memory_clock = 2;
constexpr int die_sensor = 0;
constexpr int corrected = 0;
constexpr int uncorrected = 1;
constexpr int since_driver_load = 0;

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

}  // namespace

std::vector<std::string> throttling_of(std::uint64_t clock_reasons) {
    constexpr std::array<std::pair<std::uint64_t, const char*>, 9> causes{{{0x2, "clock setting"},
                                                                           {0x4, "power cap"},
                                                                           {0x8, "hardware slowdown"},
                                                                           {0x10, "sync boost"},
                                                                           {0x60, "heat"},
                                                                           {0x80, "power brake"},
                                                                           {0x100, "display setting"},
                                                                           {0x200, "board limit"},
                                                                           {0x400, "reliability policy"}}};
    std::vector<std::string> words;
    for (const auto& [bits, name] : causes) {
        if ((clock_reasons & bits) != 0) words.emplace_back(name);
    }
    return words;
}

Nvml::Nvml() : library_(dlopen("libnvidia-ml.so.1", RTLD_NOW | RTLD_NODELETE)) {
    if (library_ == nullptr) {
        problem_ = "the driver's libnvidia-ml.so.1 was not found";
    } else if (const int status = call_nvml(library_, "nvmlInit_v2"); status != nvml_success) {
        problem_ = fmt::format("NVML does not start (error {}); check that nvidia-smi works", status);
    }
}

Nvml::~Nvml() {
    if (problem_.empty()) call_nvml(library_, "nvmlShutdown");
    if (library_ != nullptr) dlclose(library_);
}

SensorReading Nvml::read(const std::string& pci_address) const {
    if (!problem_.empty()) return {};
    const auto device = ask_nvml<void*>(library_, "nvmlDeviceGetHandleByPciBusId_v2", pci_address.c_str());
    if (!device) return {};
    using Wide = unsigned long long;
    std::optional reasons = ask_nvml<Wide>(library_, "nvmlDeviceGetCurrentClocksEventReasons", *device);
    if (!reasons) reasons = ask_nvml<Wide>(library_, "nvmlDeviceGetCurrentClocksThrottleReasons", *device);
    return {ask_nvml<unsigned>(library_, "nvmlDeviceGetClockInfo", *device, core_clock),
            ask_nvml<unsigned>(library_, "nvmlDeviceGetClockInfo", *device, memory_clock),
            ask_nvml<unsigned>(library_, "nvmlDeviceGetTemperature", *device, die_sensor),
            ask_nvml<unsigned>(library_, "nvmlDeviceGetPowerUsage", *device),
            reasons,
            ask_nvml<Wide>(library_, "nvmlDeviceGetTotalEccErrors", *device, corrected, since_driver_load),
            ask_nvml<Wide>(library_, "nvmlDeviceGetTotalEccErrors", *device, uncorrected, since_driver_load)};
}

}  // namespace ringmarch::detail
