// The runtime's functions for streams and events, and so for waiting.

#include "ptxsim/runtime/call.hpp"

using namespace ptxsim;

namespace {

template <class Handle>
Handle new_handle() {
    working_device();
    return std::bit_cast<Handle>(++runtime().last_handle);
}

Event& event_of(cudaEvent_t event) {
    working_device();
    const auto found = runtime().events.find(event);
    require(found != runtime().events.end() && found->second.device == current_index(), cudaErrorInvalidResourceHandle,
            "the current device has no such event");
    return found->second;
}

std::chrono::steady_clock::time_point time_of(cudaEvent_t handle) {
    const Event& event = event_of(handle);
    require((event.flags & cudaEventDisableTiming) == 0 && event.recorded, cudaErrorInvalidResourceHandle,
            "the event has no time");
    return event.recorded.value();
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): CUDA's are in another style.
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
    return call([&] { runtime().streams[*stream = new_handle<cudaStream_t>()] = current_index(); });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    return call([&] {
        require_stream(stream);
        ++machine().waits.spinning;
        runtime().page_locked.complete(stream);
    });
}

cudaError_t cudaDeviceSynchronize() {
    return call([] {
        working_device();
        ++machine().waits.spinning;
    });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    return sure_call(
        [&] { require(runtime().streams.erase(stream) == 1, cudaErrorInvalidResourceHandle, "no such stream"); });
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned flags) {
    return call([&] { runtime().events[*event = new_handle<cudaEvent_t>()] = {current_index(), flags}; });
}

cudaError_t cudaEventRecord(cudaEvent_t handle, cudaStream_t stream) {
    return call([&] {
        Event& event = event_of(handle);
        require_stream(stream);
        event.stream = stream;
        event.recorded = std::chrono::steady_clock::now();
    });
}

cudaError_t cudaEventSynchronize(cudaEvent_t handle) {
    return call([&] {
        const Event& event = event_of(handle);
        ++((event.flags & cudaEventBlockingSync) != 0 ? machine().waits.sleeping : machine().waits.spinning);
        if (event.recorded) runtime().page_locked.complete(event.stream);
    });
}

cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t begin, cudaEvent_t end) {
    return call(
        [&] { *milliseconds = std::chrono::duration<float, std::milli>(time_of(end) - time_of(begin)).count(); });
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    return sure_call(
        [&] { require(runtime().events.erase(event) == 1, cudaErrorInvalidResourceHandle, "no such event"); });
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
