#include "ptxsim/base.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <random>

#include "ptxsim/machine.hpp"

namespace ptxsim {

u64 random_bits() {
    static std::mt19937_64 generator(machine().seed);
    return generator();
}

void fill_with_garbage(std::span<std::byte> bytes) {
    u64 garbage = random_bits();
    for (std::size_t at = 0; at < bytes.size(); at += sizeof garbage) {
        garbage += 0x9E3779B97F4A7C15;
        std::memcpy(&bytes[at], &garbage, std::min(sizeof garbage, bytes.size() - at));
    }
}

void stop() { std::_Exit(fault_status); }

}  // namespace ptxsim
