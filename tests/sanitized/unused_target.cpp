// Stands for a vector target that cannot run here, and so is not worth compiling.

#include "engines/cpu/vector_target.hpp"

const ringmarch::detail::VectorTarget ringmarch::detail::RINGMARCH_TARGET{};
