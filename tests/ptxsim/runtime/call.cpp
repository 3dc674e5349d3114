#include "ptxsim/runtime/call.hpp"

#include <utility>

namespace ptxsim {
namespace {

struct Refusal {
    cudaError_t error;
    std::string_view mistake;
};

}  // namespace

Runtime& runtime() {
    static auto* const state = new Runtime;  // Static destructors of the program may still call.
    return *state;
}

int& current_index() {
    thread_local int index = 0;
    return index;
}

cudaError_t& last_error() {
    thread_local cudaError_t error = cudaSuccess;
    return error;
}

void require(bool holds, cudaError_t error, std::string_view mistake) {
    if (!holds) throw Refusal{error, mistake};
}

Device& device_at(int index) {
    require(index >= 0 && index < std::ssize(machine().devices), cudaErrorInvalidDevice, "no such device");
    return machine().devices[index];
}

Device& working_device() {
    Device& device = device_at(current_index());
    require(device.launches < device.failing_launch, cudaErrorECCUncorrectable);
    return device;
}

void require_stream(cudaStream_t stream) {
    working_device();
    if (stream == nullptr) return;
    const auto found = runtime().streams.find(stream);
    require(found != runtime().streams.end() && found->second == current_index(), cudaErrorInvalidResourceHandle,
            "the current device has no such stream");
}

cudaError_t sure_call(const std::function<void()>& work, const char* name) {
    const std::scoped_lock lock(runtime().mutex);
    try {
        work();
        return cudaSuccess;
    } catch (const Refusal& refusal) {
        if (!refusal.mistake.empty()) std::cerr << "ptxsim: " << name << " refused: " << refusal.mistake << '\n';
        return last_error() = refusal.error;
    }
}

cudaError_t call(const std::function<void()>& work, const char* name) {
    return sure_call(
        [&] {
            if (machine().before_call) machine().before_call(device_at(current_index()));
            require(machine().calls++ != machine().failing_call, cudaErrorUnknown);
            require(!machine().has_lost_cuda(), cudaErrorIllegalAddress);
            work();
        },
        name);
}

}  // namespace ptxsim

cudaError_t cudaGetLastError() { return std::exchange(ptxsim::last_error(), cudaSuccess); }
cudaError_t cudaPeekAtLastError() { return ptxsim::last_error(); }
const char* cudaGetErrorName(cudaError_t error) { return cudaGetErrorString(error); }

const char* cudaGetErrorString(cudaError_t error) {
    switch (error) {
        case cudaSuccess: return "no error";
        case cudaErrorMemoryAllocation: return "out of memory";
        case cudaErrorECCUncorrectable: return "uncorrectable ECC error, staged by ptxsim";
        case cudaErrorIllegalAddress: return "an illegal memory access was encountered, staged by ptxsim";
        default: return "refused by ptxsim";
    }
}
