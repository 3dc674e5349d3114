#include "ringmarch/version.hpp"

std::string_view ringmarch::version() { return RINGMARCH_VERSION; }
