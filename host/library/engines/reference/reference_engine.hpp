#pragma once

#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

std::unique_ptr<Engine> make_reference_engine();

}  // namespace ringmarch::detail
