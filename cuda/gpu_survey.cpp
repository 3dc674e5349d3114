#include <fmt/format.h>

#include "check.hpp"
#include "engines/gpu.hpp"
#include "kernels.hpp"

namespace ringmarch::detail {
namespace {

std::string cuda_release(int version) { return fmt::format("{}.{}", version / 1000, version % 1000 / 10); }

std::string explain_no_gpu(cudaError_t status, int driver) {
    if (driver == 0) return "no NVIDIA driver is loaded; run on a GPU node, or install the driver";
    if (status == cudaErrorInsufficientDriver) {
        return fmt::format(
            "the NVIDIA driver supports CUDA {} and this program was built with {}; update the driver, or "
            "rebuild with an older toolkit",
            cuda_release(driver), cuda_release(CUDART_VERSION));
    }
    if (status == cudaSuccess || status == cudaErrorNoDevice) {
        return "the NVIDIA driver shows no GPU; check CUDA_VISIBLE_DEVICES, and that the job asked for one";
    }
    return fmt::format("CUDA does not start: {}; check that nvidia-smi works", cudaGetErrorString(status));
}

}  // namespace

std::string_view cuda_architectures() { return RINGMARCH_CUDA_ARCHITECTURES; }

GpuSurvey survey_gpus() {
    int driver = 0;
    check(cudaDriverGetVersion(&driver), "asking for the driver's version");
    GpuSurvey survey;
    if (driver != 0) survey.driver = cuda_release(driver);
    int count = 0;
    if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess || count == 0) {
        survey.problem = explain_no_gpu(status, driver);
        return survey;
    }
    for (int device = 0; device < count; ++device) {
        cudaDeviceProp properties{};
        check(cudaGetDeviceProperties(&properties, device), "reading the device's properties");
        survey.gpus.push_back({device, properties.name, 10 * properties.major + properties.minor,
                               properties.multiProcessorCount, properties.totalGlobalMem});
    }
    return survey;
}

std::optional<std::string> problem_with(const Gpu& gpu) {
    cudaError_t status = cudaSetDevice(gpu.index);
    if (status == cudaSuccess) status = probe_kernels();
    if (status == cudaSuccess) return std::nullopt;
    // Reading the error clears it; it would otherwise fail the next launch on another device.
    static_cast<void>(cudaGetLastError());
    if (status == cudaErrorNoKernelImageForDevice || status == cudaErrorInvalidDeviceFunction ||
        status == cudaErrorUnsupportedPtxVersion) {
        return fmt::format(
            "GPU {0} ({1}) has architecture {2} and this program was built for {3}; rebuild with "
            "-DCMAKE_CUDA_ARCHITECTURES={2}",
            gpu.index, gpu.name, gpu.architecture, cuda_architectures());
    }
    return fmt::format("GPU {} ({}) cannot be used: {}", gpu.index, gpu.name, cudaGetErrorString(status));
}

}  // namespace ringmarch::detail
