#pragma once

#include <cuda_runtime.h>

#include <stdexcept>
#include <string>

namespace ringmarch::detail {

/// `doing` completes "CUDA failed while ...".
inline void check(cudaError_t status, const char* doing) {
    if (status == cudaSuccess) return;
    throw std::runtime_error(std::string("CUDA failed while ") + doing + ": " + cudaGetErrorString(status));
}

inline int attribute(cudaDeviceAttr name, int device) {
    int value = 0;
    check(cudaDeviceGetAttribute(&value, name, device), "reading the device's limits");
    return value;
}

}  // namespace ringmarch::detail
