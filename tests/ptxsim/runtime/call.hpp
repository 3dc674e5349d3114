#pragma once

/// What the runtime's functions share. Every call does its work before it returns, under one lock.

#include <cuda_runtime_api.h>

#include <chrono>
#include <functional>
#include <map>
#include <mutex>

#include "ptxsim/machine.hpp"
#include "ptxsim/runtime/page_locked.hpp"
#include "ptxsim/runtime/registry.hpp"

namespace ptxsim {

struct Event {
    int device = 0;
    unsigned flags = 0;
    const void* stream = nullptr;
    std::optional<std::chrono::steady_clock::time_point> recorded{};  ///< By the host's clock.
};

struct Runtime {
    std::mutex mutex;
    Registry registry;
    std::map<const void*, int> streams;  ///< With the device of each.
    std::map<const void*, Event> events;
    std::map<u64, int> allocations;
    PageLockedMemory page_locked;
    u64 last_handle = 0x1000;
};

Runtime& runtime();

/// Of the calling thread.
int& current_index();
cudaError_t& last_error();

/// Refuses the call unless `holds`. A reason marks the refusal as the caller's mistake, and is printed.
void require(bool holds, cudaError_t error, std::string_view mistake = {});

/// Each refuses the call if there is no such device.
Device& device_at(int index);
/// And this one if the device has failed.
Device& working_device();

void require_stream(cudaStream_t stream);

/// For a call whose failure a program must heed, so that tests may make it the one that fails.
cudaError_t call(const std::function<void()>& work, const char* name = __builtin_FUNCTION());
/// For a call that only gives something back or asks where things stand.
cudaError_t sure_call(const std::function<void()>& work, const char* name = __builtin_FUNCTION());

}  // namespace ptxsim
