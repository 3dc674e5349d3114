// The runtime's functions for devices, and the driver's that name one.

#include <cuda.h>

#include <cstdio>

#include "ptxsim/runtime/call.hpp"

using namespace ptxsim;

namespace {

u32 attribute_value(const Device& device, cudaDeviceAttr attribute) {
    switch (attribute) {
        case cudaDevAttrMultiProcessorCount: return device.multiprocessors;
        case cudaDevAttrClockRate: return limit::kilohertz;
        case cudaDevAttrWarpSize: return warp_size;
        case cudaDevAttrComputeCapabilityMajor: return limit::architecture / 10;
        case cudaDevAttrComputeCapabilityMinor: return limit::architecture % 10;
        case cudaDevAttrMaxGridDimX: return limit::grid_width;
        case cudaDevAttrMaxThreadsPerBlock: return limit::block_threads;
        case cudaDevAttrMaxThreadsPerMultiProcessor: return limit::resident_threads;
        case cudaDevAttrMaxBlocksPerMultiprocessor: return limit::resident_blocks;
        case cudaDevAttrMaxSharedMemoryPerBlock: return limit::default_shared;
        case cudaDevAttrMaxSharedMemoryPerBlockOptin: return device.block_shared;
        case cudaDevAttrMaxSharedMemoryPerMultiprocessor: return limit::resident_shared;
        case cudaDevAttrReservedSharedMemoryPerBlock: return limit::reserved_shared;
        default: fault("unknown device attribute ", static_cast<int>(attribute));
    }
}

/// GPU-f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfe00 for the first.
CUuuid uuid_with(u8 last) {
    CUuuid uuid{};
    for (u8 next = 0xF0; char& byte : uuid.bytes) byte = static_cast<char>(next++);
    uuid.bytes[sizeof uuid.bytes - 1] = static_cast<char>(last);
    return uuid;
}

CUresult get_device(CUdevice* device, int index) {
    *device = index;
    return CUDA_SUCCESS;
}

CUresult get_uuid(CUuuid* uuid, CUdevice device) {
    *uuid = uuid_with(static_cast<u8>(machine().devices.at(device).slot + (machine().sliced ? 0x80 : 0)));
    return CUDA_SUCCESS;
}

cudaError_t find_driver_function(std::string_view name, void** function) {
    if (name != "cuDeviceGet" && name != "cuDeviceGetUuid") fault("unknown function of the driver ", name);
    return sure_call([&] {
        *function = name == "cuDeviceGet" ? reinterpret_cast<void*>(get_device) : reinterpret_cast<void*>(get_uuid);
    });
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): CUDA's are in another style.
cudaError_t cudaDriverGetVersion(int* version) {
    return sure_call([&] { *version = machine().driver; });
}

cudaError_t cudaGetDeviceCount(int* count) {
    return sure_call([&] {
        require(machine().driver / 1000 >= CUDART_VERSION / 1000, cudaErrorInsufficientDriver);
        require(!machine().devices.empty(), cudaErrorNoDevice);
        require(!machine().has_lost_cuda(), cudaErrorIllegalAddress);
        *count = static_cast<int>(machine().devices.size());
    });
}

cudaError_t cudaGetDevice(int* index) {
    return sure_call([&] { *index = current_index(); });
}

cudaError_t cudaSetDevice(int index) {
    return call([&] {
        device_at(index);
        current_index() = index;
    });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int index) {
    return call([&] { *value = static_cast<int>(attribute_value(device_at(index), attribute)); });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int index) {
    return call([&] {
        const Device& device = device_at(index);
        *properties = {};
        std::snprintf(properties->name, sizeof properties->name, "ptxsim, not a real GPU%s",
                      machine().sliced ? " MIG 1g.2gb" : "");
        properties->major = device.reported_architecture / 10;
        properties->minor = device.reported_architecture % 10;
        properties->multiProcessorCount = static_cast<int>(device.multiprocessors);
        properties->totalGlobalMem = device.memory_bytes;
        const u8 card = machine().sliced ? 0 : device.slot;
        properties->uuid = uuid_with(card);
        properties->pciBusID = 0xA0 + card;
    });
}

#if CUDART_VERSION >= 12050
cudaError_t cudaGetDriverEntryPointByVersion(const char* name, void** function, unsigned /*version*/,
                                             unsigned long long /*flags*/, cudaDriverEntryPointQueryResult* /*found*/) {
    return find_driver_function(name, function);
}
#else
cudaError_t cudaGetDriverEntryPoint(const char* name, void** function, unsigned long long /*flags*/,
                                    cudaDriverEntryPointQueryResult* /*found*/) {
    return find_driver_function(name, function);
}
#endif
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
