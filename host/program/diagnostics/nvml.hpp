#pragma once

/// A GPU's sensors, through the NVML library of its driver. That is loaded at run time, so the program needs it
/// nowhere.

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ringmarch::detail {

/// Each is empty where the GPU does not tell.
struct SensorReading {
    std::optional<unsigned> core_megahertz;
    std::optional<unsigned> memory_megahertz;
    std::optional<unsigned> celsius;
    std::optional<unsigned> milliwatts;
    std::optional<std::uint64_t> clock_reasons;
    std::optional<std::uint64_t> corrected_errors;  ///< Of ECC memory, since the driver was loaded.
    std::optional<std::uint64_t> uncorrected_errors;

    [[nodiscard]] bool is_idle() const { return (clock_reasons.value_or(0) & 1) != 0; }
};

/// What holds a busy GPU's clocks down, in words.
std::vector<std::string> throttling_of(std::uint64_t clock_reasons);

class Nvml {
  public:
    Nvml();
    Nvml(const Nvml&) = delete;
    Nvml& operator=(const Nvml&) = delete;
    ~Nvml();

    /// Why there are no readings; empty if there are.
    [[nodiscard]] const std::string& problem() const { return problem_; }
    /// By address, since NVML numbers GPUs in its own way and ignores CUDA_VISIBLE_DEVICES.
    [[nodiscard]] SensorReading read(const std::string& pci_address) const;

  private:
    void* library_;
    std::string problem_;
};

}  // namespace ringmarch::detail
