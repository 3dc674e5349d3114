#pragma once

#include "engines/gpu.hpp"

namespace ringmarch::detail {

Gpu describe_gpu(int device);

}  // namespace ringmarch::detail
