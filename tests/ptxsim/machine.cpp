#include "ptxsim/machine.hpp"

#include <cuda_runtime_api.h>

#include <charconv>
#include <cstdlib>
#include <sstream>

namespace ptxsim {
namespace {

constexpr u32 most_devices = 64;

u32 number_in(const char* name, const std::string& text, u32 least, u32 most = INT32_MAX) {
    u32 value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || end != text.data() + text.size() || value < least || value > most)
        fault(name, ": \"", text, "\" must be a whole number from ", least, " to ", most);
    return value;
}

u32 number(const char* name, u32 fallback, u32 least, u32 most = INT32_MAX) {
    const char* text = std::getenv(name);
    return text == nullptr ? fallback : number_in(name, text, least, most);
}

std::vector<std::string> list(const char* name) {
    const char* text = std::getenv(name);
    std::istringstream stream(text != nullptr ? text : "");
    std::vector<std::string> items;
    for (std::string item; std::getline(stream, item, ',');) items.push_back(item);
    return items;
}

/// From a list of `GPU:LAUNCH`.
void stage(const char* name, std::vector<Device>& node, u64 Device::* launch) {
    for (const std::string& item : list(name)) {
        const std::size_t colon = item.find(':');
        if (colon == std::string::npos) fault(name, ": \"", item, "\" must be GPU:LAUNCH");
        const u32 slot = number_in(name, item.substr(0, colon), 0, static_cast<u32>(node.size()) - 1);
        node[slot].*launch = number_in(name, item.substr(colon + 1), 0);
    }
}

/// As in CUDA, the list ends at its first entry that names no GPU.
std::vector<Device> visible_among(const std::vector<Device>& node) {
    if (std::getenv("CUDA_VISIBLE_DEVICES") == nullptr) return node;
    std::vector<Device> visible;
    for (const std::string& item : list("CUDA_VISIBLE_DEVICES")) {
        std::size_t slot = node.size();
        std::from_chars(item.data(), item.data() + item.size(), slot);
        if (slot >= node.size()) break;
        visible.push_back(node[slot]);
    }
    return visible;
}

}  // namespace

Machine described_machine() {
    std::vector<Device> node(number("PTXSIM_GPUS", 1, 1, most_devices));
    for (u8 slot = 0; Device& device : node) {
        device.slot = slot++;
        device.multiprocessors = number("PTXSIM_SMS", 1, 1);
        device.memory_bytes = u64{number("PTXSIM_MIB", 2048, 1)} << 20;
        device.reported_architecture =
            static_cast<int>(number("PTXSIM_ARCH", limit::architecture, limit::architecture));
    }
    stage("PTXSIM_FAIL", node, &Device::failing_launch);
    stage("PTXSIM_FLIP", node, &Device::flipping_launch);
    Machine described;
    described.driver = CUDART_VERSION;
    // A real node's choice of its own GPUs says nothing of these, unless they were asked for.
    described.devices = std::getenv("PTXSIM_GPUS") != nullptr ? visible_among(node) : node;
    described.blocks = number("PTXSIM_BLOCKS", 2, 1);
    described.cycles = number("PTXSIM_CYCLES", 12, 1);
    described.seed = number("PTXSIM_SEED", 0, 0);
    described.races = number("PTXSIM_RACES", 1, 0, 1) != 0;
    described.sliced = number("PTXSIM_MIG", 0, 0, 1) != 0;
    described.sticky = number("PTXSIM_STICKY", 0, 0, 1) != 0;
    if (const char* file = std::getenv("PTXSIM_COUNTS")) described.counts_file = file;
    return described;
}

Machine& machine() {
    // Never destroyed, because the counts are written after other destructors have run.
    static auto* const only = new Machine(described_machine());
    return *only;
}

}  // namespace ptxsim
