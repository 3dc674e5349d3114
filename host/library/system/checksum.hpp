#pragma once

#include <cstdint>
#include <string_view>

namespace ringmarch::detail {

/// CRC-32. `before` is that of the bytes that came before.
std::uint32_t checksum_of(std::string_view bytes, std::uint32_t before = 0);

}  // namespace ringmarch::detail
