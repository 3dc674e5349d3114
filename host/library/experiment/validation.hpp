#pragma once

#include "ringmarch/experiment.hpp"

namespace ringmarch::detail {

/// The experiment with its points as stores know them. Throws `InputError` if it is not valid.
Experiment settled(Experiment experiment);

}  // namespace ringmarch::detail
