// The part of the CUDA runtime that the engine calls, strict about what a real one would refuse.

#include <cstdlib>
#include <cstring>
#include <map>
#include <mutex>

#include "emulator/machine.hpp"

namespace emulator {
namespace {

constexpr std::size_t default_shared_limit = 48 << 10;
constexpr unsigned most_threads = 1024;

struct Allocation {
    int device;
    std::vector<char> bytes;
};

std::mutex mutex;
std::map<const char*, Allocation> allocations;
std::map<std::pair<int, const void*>, std::size_t> shared_limits;
thread_local int current_device = 0;

Device& device() { return machine().devices.at(current_device); }

/// A stream or an event is just the address of its device.
template <class Handle>
Handle own_handle() {
    return reinterpret_cast<Handle>(&device());
}

bool on_device(const void* memory, std::size_t size) {
    const auto* begin = static_cast<const char*>(memory);
    const auto after = allocations.upper_bound(begin);
    if (after == allocations.begin()) return false;
    const auto& [base, allocation] = *std::prev(after);
    return allocation.device == current_device && begin + size <= base + allocation.bytes.size();
}

/// Runs a call that the engine must check, unless it is the one chosen to fail.
template <class Body>
cudaError_t call(const Body& body) {
    const std::scoped_lock lock(mutex);
    if (++machine().calls == machine().failing_call) return cudaErrorUnknown;
    if constexpr (std::is_void_v<decltype(body())>) {
        body();
        return cudaSuccess;
    } else {
        return body();
    }
}

cudaError_t valid_if(bool holds) { return holds ? cudaSuccess : cudaErrorInvalidValue; }

}  // namespace

Machine& machine() {
    static Machine only;
    return only;
}

cudaError_t launch(const void* function, const Grid& grid, cudaStream_t stream, const std::function<void()>& kernel) {
    return call([&] {
        const std::size_t shared_limit = std::max(default_shared_limit, shared_limits[{current_device, function}]);
        if (grid.blocks == 0 || grid.threads > most_threads || stream != own_handle<cudaStream_t>() ||
            grid.shared_bytes > std::min<std::size_t>(shared_limit, device().shared_bytes)) {
            return cudaErrorInvalidConfiguration;
        }
        const std::uint64_t seed = (machine().shuffle_seed << 32) + ++device().launches;
        return run_grid(grid, seed, kernel, machine().ballots) ? cudaSuccess : cudaErrorLaunchFailure;
    });
}

}  // namespace emulator

using namespace emulator;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): CUDA's are in another style.
const char* cudaGetErrorString(cudaError_t error) {
    return error == cudaErrorMemoryAllocation ? "out of memory" : "emulated error";
}
cudaError_t cudaGetLastError() { return cudaSuccess; }
cudaError_t cudaStreamDestroy(cudaStream_t /*stream*/) { return cudaSuccess; }
cudaError_t cudaEventDestroy(cudaEvent_t /*event*/) { return cudaSuccess; }

cudaError_t cudaDriverGetVersion(int* version) {
    return call([&] { *version = machine().driver; });
}

cudaError_t cudaGetDeviceCount(int* count) {
    return call([&] {
        if (machine().driver / 1000 < CUDART_VERSION / 1000) return cudaErrorInsufficientDriver;
        *count = static_cast<int>(machine().devices.size());
        return *count > 0 ? cudaSuccess : cudaErrorNoDevice;
    });
}

cudaError_t cudaSetDevice(int index) {
    return call([&] {
        current_device = index;
        return valid_if(index >= 0 && index < std::ssize(machine().devices));
    });
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int index) {
    return call([&] {
        std::strncpy(properties->name, "Emulated GPU", sizeof properties->name - 1);
        properties->major = machine().devices.at(index).has_code ? 8 : 7;
        properties->minor = 0;
        properties->multiProcessorCount = machine().devices.at(index).multiprocessors;
        properties->totalGlobalMem = machine().devices.at(index).memory_bytes;
    });
}

cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int index) {
    return call([&] {
        const Device& asked = machine().devices.at(index);
        *value = std::map<cudaDeviceAttr, int>{{cudaDevAttrMultiProcessorCount, asked.multiprocessors},
                                               {cudaDevAttrMaxSharedMemoryPerBlockOptin, asked.shared_bytes},
                                               {cudaDevAttrClockRate, asked.clock_kilohertz}}
                     .at(attribute);
    });
}

cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* /*attributes*/, const void* /*function*/) {
    return call([&] { return device().has_code ? cudaSuccess : cudaErrorNoKernelImageForDevice; });
}

cudaError_t cudaFuncSetAttribute(const void* function, cudaFuncAttribute attribute, int value) {
    return call([&] {
        shared_limits[{current_device, function}] = value;
        return valid_if(attribute == cudaFuncAttributeMaxDynamicSharedMemorySize && value <= device().shared_bytes);
    });
}

cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void* /*function*/, int /*threads*/,
                                                          std::size_t /*shared*/) {
    return call([&] { *blocks = 1; });
}

cudaError_t cudaMemGetInfo(std::size_t* free, std::size_t* total) {
    return call([&] {
        *total = device().memory_bytes;
        *free = *total - device().used_bytes;
    });
}

cudaError_t cudaMalloc(void** memory, std::size_t size) {
    return call([&] {
        if (device().used_bytes + size > device().memory_bytes) return cudaErrorMemoryAllocation;
        device().used_bytes += size;
        std::vector<char> bytes(size, '\xA5');
        *memory = bytes.data();
        allocations.emplace(static_cast<const char*>(*memory), Allocation{current_device, std::move(bytes)});
        return cudaSuccess;
    });
}

cudaError_t cudaFree(void* memory) {
    const std::scoped_lock lock(mutex);
    const auto freed = allocations.extract(static_cast<const char*>(memory));
    machine().devices.at(freed.mapped().device).used_bytes -= freed.mapped().bytes.size();
    return cudaSuccess;
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t size, cudaMemcpyKind kind, cudaStream_t stream) {
    return call([&] {
        const bool downward = kind == cudaMemcpyDeviceToHost;
        if (stream != own_handle<cudaStream_t>() || !on_device(downward ? from : to, size))
            return cudaErrorInvalidValue;
        std::memcpy(to, from, size);
        // The shortest copies are a batch's counters, which would hang it.
        if (downward && device().flips_bits && size > 8) *static_cast<char*>(to) ^= 8;
        return cudaSuccess;
    });
}

cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t size, cudaStream_t stream) {
    return call([&] {
        if (stream != own_handle<cudaStream_t>() || !on_device(memory, size)) return cudaErrorInvalidValue;
        std::memset(memory, value, size);
        return cudaSuccess;
    });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
    return call([&] { *stream = own_handle<cudaStream_t>(); });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned /*flags*/) {
    return call([&] { *event = own_handle<cudaEvent_t>(); });
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    return call([&] { return valid_if(event == own_handle<cudaEvent_t>() && stream == own_handle<cudaStream_t>()); });
}

cudaError_t cudaEventSynchronize(cudaEvent_t event) {
    return call([&] { return valid_if(event == own_handle<cudaEvent_t>()); });
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
