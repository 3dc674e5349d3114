// The runtime's functions for devices, and for their streams and events.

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

template <class Handle>
void create(Handle* handle, std::map<const void*, int>& live) {
    working_device();
    *handle = std::bit_cast<Handle>(++runtime().last_handle);
    live[*handle] = current_index();
}

void destroy(const void* handle, std::map<const void*, int>& live) {
    require(live.erase(handle) == 1, cudaErrorInvalidResourceHandle, "no such handle");
}

void require_event(cudaEvent_t event) {
    working_device();
    const auto found = runtime().events.find(event);
    require(found != runtime().events.end() && found->second == current_index(), cudaErrorInvalidResourceHandle,
            "the current device has no such event");
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): CUDA's are in another style.
cudaError_t cudaDriverGetVersion(int* version) {
    return call([&] { *version = machine().driver; });
}

cudaError_t cudaGetDeviceCount(int* count) {
    return sure_call([&] {
        require(machine().driver / 1000 >= CUDART_VERSION / 1000, cudaErrorInsufficientDriver);
        require(!machine().devices.empty(), cudaErrorNoDevice);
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

cudaError_t cudaDeviceSynchronize() { return call(working_device); }

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int index) {
    return call([&] { *value = static_cast<int>(attribute_value(device_at(index), attribute)); });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int index) {
    return call([&] {
        const Device& device = device_at(index);
        *properties = {};
        std::snprintf(properties->name, sizeof properties->name, "ptxsim, not a real GPU");
        properties->major = device.reported_architecture / 10;
        properties->minor = device.reported_architecture % 10;
        properties->multiProcessorCount = static_cast<int>(device.multiprocessors);
        properties->totalGlobalMem = device.memory_bytes;
        // GPU-f0f1f2f3-f4f5-f6f7-f8f9-fafbfcfdfe00, and 00000000:A0:00.0, for the first.
        for (u8 next = 0xF0; char& byte : properties->uuid.bytes) byte = static_cast<char>(next++);
        properties->uuid.bytes[sizeof properties->uuid.bytes - 1] = static_cast<char>(device.slot);
        properties->pciBusID = 0xA0 + device.slot;
    });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
    return call([&] { create(stream, runtime().streams); });
}
cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    return call([&] { require_stream(stream); });
}
cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    return sure_call([&] { destroy(stream, runtime().streams); });
}
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
    return call([&] { create(event, runtime().events); });
}
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    return call([&] {
        require_event(event);
        require_stream(stream);
    });
}
cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    return call([&] { require_event(event); });
}
cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return sure_call([&] { destroy(event, runtime().events); });
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
