#pragma once

/// Where the writers of `formats.hpp` send their text.

#include <functional>
#include <string_view>

namespace ringmarch {

/// Takes text a piece at a time.
using Sink = std::function<void(std::string_view)>;

}  // namespace ringmarch
