#include <cudaTypedefs.h>
#include <fmt/format.h>

#include "kernels.hpp"
#include "runtime.hpp"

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

std::string cure_for(int architecture, const std::string& rebuild) {
    if (architecture < 70) return "ringmarch needs 70 or later";
    return architecture < 75 ? rebuild + " and CUDA 12, the last to know it" : rebuild;
}

std::string uuid_digits(const cudaUUID_t& uuid) {
    std::string text;
    for (int place = 0; const char byte : uuid.bytes) {
        const bool begins_group = place == 0 || (place >= 4 && place <= 10 && place % 2 == 0);
        text += fmt::format("{}{:02x}", begins_group ? "-" : "", static_cast<unsigned char>(byte));
        ++place;
    }
    return text;
}

/// Null if the driver has no such function.
template <class Function>
Function driver_function(const char* name) {
    void* function = nullptr;
#if CUDART_VERSION >= 12050
    constexpr unsigned release = 12000;
    const cudaError_t status = cudaGetDriverEntryPointByVersion(name, &function, release, cudaEnableDefault);
#else
    const cudaError_t status = cudaGetDriverEntryPoint(name, &function, cudaEnableDefault);
#endif
    if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
    return status == cudaSuccess ? reinterpret_cast<Function>(function) : nullptr;
}

/// The MIG slices of a card share its PCI address, and may share the UUID among their properties. Only the driver's
/// own function is documented to give each its own.
std::string uuid_of(int device, const cudaDeviceProp& properties) {
    const auto get_device = driver_function<PFN_cuDeviceGet_v2000>("cuDeviceGet");
    const auto get_uuid = driver_function<PFN_cuDeviceGetUuid_v11040>("cuDeviceGetUuid");
    CUdevice handle{};
    CUuuid own{};
    if (get_device == nullptr || get_uuid == nullptr || get_device(&handle, device) != CUDA_SUCCESS ||
        get_uuid(&own, handle) != CUDA_SUCCESS)
        own = properties.uuid;
    const bool is_slice = uuid_digits(own) != uuid_digits(properties.uuid) ||
                          std::string_view(properties.name).find(" MIG ") != std::string_view::npos;
    return (is_slice ? "MIG" : "GPU") + uuid_digits(own);
}

std::string rebuild_for(const Gpu& gpu) {
    return fmt::format("rebuild with -DCMAKE_CUDA_ARCHITECTURES={}", gpu.architecture);
}

cudaError_t probe(const Gpu& gpu, cudaFuncAttributes& attributes) {
    cudaError_t status = cudaSetDevice(gpu.index);
    if (status == cudaSuccess) status = probe_kernels(attributes);
    // Reading the error clears it; it would otherwise fail the next launch on another device.
    if (status != cudaSuccess) static_cast<void>(cudaGetLastError());
    return status;
}

}  // namespace

Gpu describe_gpu(int device) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, device), "reading the device's properties");
    return {device,
            properties.name,
            10 * properties.major + properties.minor,
            properties.multiProcessorCount,
            properties.totalGlobalMem,
            uuid_of(device, properties),
            fmt::format("{:08X}:{:02X}:{:02X}.0", properties.pciDomainID, properties.pciBusID, properties.pciDeviceID)};
}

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
        try {
            survey.gpus.push_back(describe_gpu(device));
        } catch (const GpuFailure&) {
            // One that has fallen off the bus keeps its place, and `problem_with` gives the cause.
            survey.gpus.push_back(
                {device, "unknown", 0, 0, 0, fmt::format("unknown-{}", device), "an unknown address"});
        }
    }
    return survey;
}

std::optional<std::string> remark_on(const Gpu& gpu) {
    cudaFuncAttributes attributes{};
    // Machine code that nvcc made has the architecture of its PTX. The driver compiles for that of the GPU.
    if (probe(gpu, attributes) != cudaSuccess || attributes.ptxVersion >= attributes.binaryVersion) return std::nullopt;
    return fmt::format(
        "runs PTX for architecture {} that the driver compiles, which starts slowly and may run slower; {}",
        attributes.ptxVersion, rebuild_for(gpu));
}

std::optional<std::string> problem_with(const Gpu& gpu) {
    cudaFuncAttributes attributes{};
    const cudaError_t status = probe(gpu, attributes);
    if (status == cudaSuccess) return std::nullopt;
    const std::string rebuild = rebuild_for(gpu);
    switch (status) {
        case cudaErrorNoKernelImageForDevice:
        case cudaErrorInvalidDeviceFunction:
            return fmt::format("{} has architecture {} and this program was built for {}; {}", gpu.label(),
                               gpu.architecture, cuda_architectures(), cure_for(gpu.architecture, rebuild));
        case cudaErrorUnsupportedPtxVersion:
        case cudaErrorJitCompilerNotFound:
            return fmt::format("the driver cannot compile this program's PTX of CUDA {} for {}; update it, or {}",
                               cuda_release(CUDART_VERSION), gpu.label(), rebuild);
        case cudaErrorDevicesUnavailable:
            return gpu.label() + " is busy: its compute mode admits one process or none; see nvidia-smi";
        default: return fmt::format("{} cannot be used: {}", gpu.label(), cudaGetErrorString(status));
    }
}

}  // namespace ringmarch::detail
