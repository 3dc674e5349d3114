// The runtime's functions for memory, and for copying it.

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
void flip_a_result(std::span<std::byte> copy) {
    constexpr size_t counter_bytes = 8;
    constexpr std::byte lowest_bit_of_steps{8};
    const Device& device = working_device();
    if (device.launches >= device.flipping_launch && copy.size() > counter_bytes) copy.front() ^= lowest_bit_of_steps;
}

/// With ordinary memory on the host's side, the runtime waits for the stream.
void note_copy(std::span<std::byte> host, bool downloads, cudaStream_t stream) {
    if (runtime().page_locked.holds(host)) {
        runtime().page_locked.keep_pending(stream, host, downloads);
    } else {
        ++machine().waits.spinning;
    }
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
        ++machine().waits.frees;
        device_at(allocation.mapped()).used_bytes -= global_memory().release(allocation.key());
    });
}

cudaError_t cudaHostAlloc(void** pointer, size_t size, unsigned /*flags*/) {
    return call([&] {
        working_device();
        *pointer = runtime().page_locked.allocate(size);
    });
}

cudaError_t cudaFreeHost(void* pointer) {
    return sure_call([&] {
        require(runtime().page_locked.release(pointer), cudaErrorInvalidValue, "not a live allocation");
        ++machine().waits.frees;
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
        if (size == 0) return;
        const std::span source(static_cast<std::byte*>(side(from, cudaMemcpyDeviceToHost)), size);
        const std::span copy(static_cast<std::byte*>(side(to, cudaMemcpyHostToDevice)), size);
        std::memmove(copy.data(), source.data(), size);
        if (kind != cudaMemcpyHostToDevice && kind != cudaMemcpyDeviceToHost) return;
        const bool downloads = kind == cudaMemcpyDeviceToHost;
        if (downloads) flip_a_result(copy);
        if (machine().after_copy) machine().after_copy(working_device(), downloads, copy);
        note_copy(downloads ? copy : source, downloads, stream);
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
