// The runtime's functions that register, describe and launch kernels.

#include <fatbinary_section.h>

#include "ptxsim/execution/launch.hpp"
#include "ptxsim/runtime/call.hpp"

using namespace ptxsim;

namespace {

std::vector<cudaLaunchConfig_t>& configurations() {
    thread_local std::vector<cudaLaunchConfig_t> stack;
    return stack;
}

[[gnu::destructor]] void finish() {
    if (!machine().counts_file.empty()) write_counts(runtime().registry.launched(), machine().counts_file);
}

Kernel& kernel_of(const void* function) {
    const auto loading = static_cast<cudaError_t>(working_device().loading_error);
    require(loading == cudaSuccess, loading);
    Kernel* kernel = runtime().registry.find(function);
    require(kernel != nullptr, cudaErrorInvalidDeviceFunction, "no such kernel");
    return *kernel;
}

/// Each device has its own setting.
u32& dynamic_shared_limit(const Kernel& kernel) {
    static std::map<std::pair<const Kernel*, int>, u32> limits;
    return limits.try_emplace({&kernel, current_index()}, limit::default_shared - kernel.static_shared).first->second;
}

}  // namespace

// NOLINTBEGIN(bugprone-reserved-identifier,readability-i*): the names are CUDA's, and in another style.
extern "C" {

void** __cudaRegisterFatBinary(void* wrapper) {
    return static_cast<void**>(runtime().registry.add_binary(static_cast<__fatBinC_Wrapper_t*>(wrapper)->data));
}

void __cudaRegisterFunction(void** binary, const char* stub, char*, const char* symbol, int, uint3*, uint3*, dim3*,
                            dim3*, int*) {
    runtime().registry.add_function(static_cast<void*>(binary), stub, symbol);
}

void __cudaRegisterVar(void**, char*, char*, const char*, int, size_t, int, int) {}
void __cudaRegisterFatBinaryEnd(void**) {}
void __cudaUnregisterFatBinary(void**) {}
char __cudaInitModule(void**) { return 1; }

unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
    configurations().push_back({grid, block, shared, stream, nullptr, 0});
    return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared, cudaStream_t* stream) {
    const cudaLaunchConfig_t last = configurations().back();
    configurations().pop_back();
    std::tie(*grid, *block, *shared, *stream) =
        std::tie(last.gridDim, last.blockDim, last.dynamicSmemBytes, last.stream);
    return cudaSuccess;
}

cudaError_t __cudaGetKernel(cudaKernel_t* kernel, const void* stub) {
    *kernel = static_cast<cudaKernel_t>(const_cast<void*>(stub));
    return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(cudaKernel_t kernel, dim3 grid, dim3 block, void** arguments, size_t shared,
                               cudaStream_t stream) {
    return cudaLaunchKernel(kernel, grid, block, arguments, shared, stream);
}

cudaError_t cudaLaunchKernel(const void* function, dim3 grid, dim3 block, void** arguments, size_t shared,
                             cudaStream_t stream) {
    return call([&] {
        require_stream(stream);
        Kernel& kernel = kernel_of(function);
        Device& device = working_device();
        const Launch launch{{grid.x, grid.y, grid.z}, {block.x, block.y, block.z}, shared};
        const std::string_view problem = problem_with(kernel, launch);
        require(problem.empty(), cudaErrorInvalidValue, problem);
        require(shared <= std::min(dynamic_shared_limit(kernel), device.block_shared), cudaErrorInvalidValue,
                "it asks for more shared memory than the kernel may have");
        ++device.launches;
        run_launch(kernel, launch, arguments, device.multiprocessors);
    });
}

cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* config, const void* function, void** arguments) {
    for (const cudaLaunchAttribute& attribute : std::span(config->attrs, config->numAttrs)) {
        if (attribute.id != cudaLaunchAttributeProgrammaticStreamSerialization)
            fault("unknown launch attribute ", attribute.id);
    }
    return cudaLaunchKernel(function, config->gridDim, config->blockDim, arguments, config->dynamicSmemBytes,
                            config->stream);
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* function) {
    return call([&] {
        const Kernel& kernel = kernel_of(function);
        *attributes = {};
        attributes->sharedSizeBytes = kernel.static_shared;
        attributes->localSizeBytes = kernel.local_bytes;
        attributes->maxThreadsPerBlock = static_cast<int>(kernel.most_threads);
        attributes->maxDynamicSharedSizeBytes = static_cast<int>(dynamic_shared_limit(kernel));
        attributes->ptxVersion = kernel.module->architecture;
        attributes->binaryVersion = working_device().reported_architecture;
    });
}

cudaError_t cudaFuncSetAttribute(const void* function, cudaFuncAttribute attribute, int value) {
    return call([&] {
        const Kernel& kernel = kernel_of(function);
        if (attribute == cudaFuncAttributePreferredSharedMemoryCarveout) return;
        if (attribute != cudaFuncAttributeMaxDynamicSharedMemorySize) fault("unknown function attribute ", attribute);
        require(value >= 0 && kernel.static_shared + static_cast<u32>(value) <= working_device().block_shared,
                cudaErrorInvalidValue, "static and dynamic shared memory together pass the device's limit");
        dynamic_shared_limit(kernel) = static_cast<u32>(value);
    });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* function, int threads,
                                                                   size_t shared, unsigned) {
    return call([&] {
        const Kernel& kernel = kernel_of(function);
        const bool allowed = shared <= dynamic_shared_limit(kernel);
        *blocks = allowed ? static_cast<int>(resident_blocks(kernel, static_cast<u64>(threads), shared)) : 0;
    });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* function, int threads,
                                                          size_t shared) {
    return cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(blocks, function, threads, shared, 0);
}

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier,readability-i*)
