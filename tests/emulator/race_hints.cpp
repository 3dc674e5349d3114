#include "emulator/race_hints.hpp"

#include <sanitizer/tsan_interface.h>

#include <vector>

// Null unless the program is linked with ThreadSanitizer.
#pragma weak __tsan_acquire
#pragma weak __tsan_release
#pragma weak __tsan_create_fiber
#pragma weak __tsan_get_current_fiber
#pragma weak __tsan_switch_to_fiber

namespace emulator::race_hints {
namespace {

bool sanitized() { return &__tsan_acquire != nullptr; }

thread_local void* host = nullptr;

}  // namespace

void enter_thread(unsigned index) {
    if (!sanitized()) return;
    thread_local std::vector<void*> fibres;
    while (fibres.size() <= index) fibres.push_back(__tsan_create_fiber(0));
    host = __tsan_get_current_fiber();
    __tsan_switch_to_fiber(fibres[index], __tsan_switch_to_fiber_no_sync);
}

void enter_host() {
    if (sanitized()) __tsan_switch_to_fiber(host, __tsan_switch_to_fiber_no_sync);
}

void release(void* point) {
    if (sanitized()) __tsan_release(point);
}

void acquire(void* point) {
    if (sanitized()) __tsan_acquire(point);
}

}  // namespace emulator::race_hints
