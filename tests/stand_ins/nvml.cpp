// Plays libnvidia-ml.so.1 for the interpreter's GPUs. The first is well. The second is hot and, with STAND_IN_ECC set,
// gains an uncorrected error at every reading. It has only the older of the two functions for a clock's reasons.

#include <cstdlib>
#include <string_view>

namespace {

constexpr int success = 0;
constexpr int not_supported = 3;
constexpr int not_found = 6;
constexpr int driver_not_loaded = 9;

struct Card {
    unsigned megahertz;
    unsigned celsius;
    unsigned long long reasons;
    unsigned long long old_errors;
};

Card well{1410, 45, 0, 0};
Card hot{900, 91, 0x24, 17};

template <class Value>
int answer(Value* place, Value value) {
    *place = value;
    return success;
}

}  // namespace

// NOLINTBEGIN(readability-identifier-naming): these are NVML's names.
extern "C" {

int nvmlInit_v2() { return std::getenv("STAND_IN_NO_DRIVER") != nullptr ? driver_not_loaded : success; }
int nvmlShutdown() { return success; }

int nvmlDeviceGetHandleByPciBusId_v2(const char* address, Card** card) {
    if (std::string_view(address) == "00000000:A0:00.0") return answer(card, &well);
    return std::string_view(address) == "00000000:A1:00.0" ? answer(card, &hot) : not_found;
}

int nvmlDeviceGetClockInfo(Card* card, int clock, unsigned* megahertz) {
    return answer(megahertz, clock == 1 ? card->megahertz : clock == 2 ? 1215U : 0U);
}
int nvmlDeviceGetTemperature(Card* card, int /*sensor*/, unsigned* celsius) { return answer(celsius, card->celsius); }
int nvmlDeviceGetPowerUsage(Card* /*card*/, unsigned* /*milliwatts*/) { return not_supported; }
int nvmlDeviceGetCurrentClocksThrottleReasons(Card* card, unsigned long long* reasons) {
    return answer(reasons, card->reasons);
}

int nvmlDeviceGetTotalEccErrors(Card* card, int uncorrected, int /*counter*/, unsigned long long* errors) {
    if (card == &hot && uncorrected == 1 && std::getenv("STAND_IN_ECC") != nullptr) ++card->old_errors;
    return answer(errors, uncorrected == 1 ? card->old_errors : 3ULL);
}

}  // extern "C"
// NOLINTEND(readability-identifier-naming)
