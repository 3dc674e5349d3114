#pragma once

#include <cuda_runtime.h>

#include <string>

#include "engines/gpu.hpp"

namespace ringmarch::detail {

/// A call that may succeed with less memory asked for or held.
class OutOfGpuMemory : public GpuFailure {
  public:
    using GpuFailure::GpuFailure;
};

/// `doing` completes "CUDA failed while ...".
inline void check(cudaError_t status, const char* doing) {
    if (status == cudaSuccess) return;
    // Until it is read, the runtime keeps the error, and the next launch would be blamed for it.
    static_cast<void>(cudaGetLastError());
    const std::string words = std::string("CUDA failed while ") + doing + ": " + cudaGetErrorString(status);
    if (status == cudaErrorMemoryAllocation) throw OutOfGpuMemory(words);
    throw GpuFailure(words);
}

inline int attribute(cudaDeviceAttr name, int device) {
    int value = 0;
    check(cudaDeviceGetAttribute(&value, name, device), "reading the device's limits");
    return value;
}

}  // namespace ringmarch::detail
