#pragma once

/// Tells ThreadSanitizer which CUDA thread is running and what orders the threads. Without it, these do nothing.

namespace emulator::race_hints {

void enter_thread(unsigned index);
void enter_host();
void release(void* point);
void acquire(void* point);

}  // namespace emulator::race_hints
