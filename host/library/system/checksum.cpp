#include "system/checksum.hpp"

#include <boost/crc.hpp>

namespace ringmarch::detail {

std::uint32_t checksum_of(std::string_view bytes, std::uint32_t before) {
    // Boost takes its starting remainder unreflected and before the final inversion.
    std::uint32_t remainder = 0;
    for (int bit = 0; bit < 32; ++bit) remainder |= ((~before >> bit) & 1U) << (31 - bit);
    boost::crc_32_type crc(remainder);
    crc.process_bytes(bytes.data(), bytes.size());
    return crc.checksum();
}

}  // namespace ringmarch::detail
