#include "diagnostics/sensor_log.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "engines/gpu.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::chrono::milliseconds sample_interval{200};

template <class Value, class Combine>
void fold(std::optional<Value>& total, const std::optional<Value>& value, const Combine& combine) {
    if (value) total = total ? combine(*total, *value) : *value;
}

/// A counter that was reset counts from there.
std::optional<std::uint64_t> growth(std::optional<std::uint64_t> now, std::optional<std::uint64_t> before) {
    if (!now) return std::nullopt;
    return *now >= before.value_or(*now) ? *now - before.value_or(*now) : *now;
}

}  // namespace

void Health::add(const SensorReading& reading, const SensorReading& before) {
    if (!reading.is_idle()) {
        fold(lowest_core_megahertz, reading.core_megahertz, std::ranges::min);
        fold(highest_core_megahertz, reading.core_megahertz, std::ranges::max);
        fold(lowest_memory_megahertz, reading.memory_megahertz, std::ranges::min);
    }
    fold(highest_celsius, reading.celsius, std::ranges::max);
    fold(highest_milliwatts, reading.milliwatts, std::ranges::max);
    fold(clock_reasons, reading.clock_reasons, std::bit_or{});
    fold(corrected_errors, growth(reading.corrected_errors, before.corrected_errors), std::plus{});
    fold(uncorrected_errors, growth(reading.uncorrected_errors, before.uncorrected_errors), std::plus{});
}

SensorLog::SensorLog(const std::vector<int>& devices) {
    if (devices.empty()) return;
    problem_ = nvml_.emplace().problem();
    if (!problem_.empty()) return;
    const GpuSurvey survey = survey_gpus();
    for (const int device : devices) addresses_[device] = survey.gpus.at(device).pci_address;
    sample();
    sampler_ = std::jthread([this](const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (!woken_.wait_for(lock, stop, sample_interval, [&] { return stop.stop_requested(); })) sample();
    });
}

void SensorLog::sample() {
    if (!nvml_) return;
    for (const auto& [device, address] : addresses_) {
        const SensorReading reading = nvml_->read(address);
        const SensorReading before = std::exchange(last_[device], reading);
        lap_[device].add(reading, before);
        whole_[device].add(reading, before);
    }
}

SensorLog::ByDevice SensorLog::take_lap() {
    const std::scoped_lock lock(mutex_);
    sample();
    return std::exchange(lap_, {});
}

SensorLog::ByDevice SensorLog::whole() {
    const std::scoped_lock lock(mutex_);
    sample();
    return whole_;
}

}  // namespace ringmarch::detail
