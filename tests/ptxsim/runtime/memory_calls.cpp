// The runtime's functions for device memory.

#include <cstring>

#include "ptxsim/execution/memory.hpp"
#include "ptxsim/runtime/call.hpp"

using namespace ptxsim;

namespace {

void* bytes_at(const void* pointer, size_t size, bool on_device) {
    const auto address = std::bit_cast<u64>(pointer);
    require(is_device_address(address) == on_device, cudaErrorInvalidValue, "a pointer is on the wrong side");
    if (!on_device) return const_cast<void*>(pointer);
    void* bytes = global_memory().find(address, size);
    require(bytes != nullptr, cudaErrorInvalidValue, "the bytes are not all in one allocation");
    require(runtime().allocations.at(address - offset_in_window(address)) == current_index(), cudaErrorInvalidValue,
            "the bytes are on another device");
    return bytes;
}

/// The shortest copies are a batch's counters, and a wrong one would hang it.
void flip_a_result(void* copy, size_t size) {
    constexpr size_t counter_bytes = 8;
    constexpr std::byte lowest_bit_of_steps{8};
    const Device& device = working_device();
    if (device.launches >= device.flipping_launch && size > counter_bytes)
        *static_cast<std::byte*>(copy) ^= lowest_bit_of_steps;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): CUDA's are in another style.
cudaError_t cudaMemGetInfo(size_t* free, size_t* total) {
    return call([&] {
        *free = working_device().free_bytes();
        *total = working_device().memory_bytes;
    });
}

cudaError_t cudaMalloc(void** pointer, size_t size) {
    return call([&] {
        Device& device = working_device();
        *pointer = nullptr;
        if (size == 0) return;
        device.refused_allocations += size > device.free_bytes() ? 1 : 0;
        require(size <= device.free_bytes(), cudaErrorMemoryAllocation);
        device.used_bytes += size;
        const u64 address = global_memory().allocate(size);
        runtime().allocations[address] = current_index();
        *pointer = std::bit_cast<void*>(address);
    });
}

cudaError_t cudaFree(void* pointer) {
    return sure_call([&] {
        if (pointer == nullptr) return;
        const auto allocation = runtime().allocations.extract(std::bit_cast<u64>(pointer));
        require(!allocation.empty(), cudaErrorInvalidValue, "not a live allocation");
        device_at(allocation.mapped()).used_bytes -= global_memory().release(allocation.key());
    });
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t size, cudaMemcpyKind kind, cudaStream_t stream) {
    return call([&] {
        require_stream(stream);
        const auto side = [&](const void* pointer, cudaMemcpyKind one_way) {
            const bool named = kind == one_way || kind == cudaMemcpyDeviceToDevice;
            return bytes_at(pointer, size,
                            kind == cudaMemcpyDefault ? is_device_address(std::bit_cast<u64>(pointer)) : named);
        };
        if (size != 0) std::memmove(side(to, cudaMemcpyHostToDevice), side(from, cudaMemcpyDeviceToHost), size);
        if (kind == cudaMemcpyHostToDevice && working_device().spoils_uploads)
            std::memset(bytes_at(to, size, true), 0, size / 2);
        if (kind == cudaMemcpyDeviceToHost) flip_a_result(to, size);
    });
}

cudaError_t cudaMemcpy(void* to, const void* from, size_t size, cudaMemcpyKind kind) {
    return cudaMemcpyAsync(to, from, size, kind, nullptr);
}

cudaError_t cudaMemsetAsync(void* pointer, int value, size_t size, cudaStream_t stream) {
    return call([&] {
        require_stream(stream);
        if (size != 0) std::memset(bytes_at(pointer, size, true), value, size);
    });
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
