#pragma once

/// The library's warnings and errors, told in the command line's words.

#include <atomic>
#include <exception>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "ringmarch/results.hpp"

namespace ringmarch::detail {

/// Fills any standard stream that was closed, or the first file that is opened would receive its text.
void reserve_standard_streams();

/// Results, to standard output. Throws if they cannot be written.
void print(std::string_view text);
void flush_output();

/// A line for the user, to standard error.
void tell(std::string_view line);

void tell_warning(const Message& message);
void tell_warnings(const std::vector<Warning>& warnings);

/// Tells the user what went wrong, and returns the exit status for it.
int explain_failure(const std::exception& error);

/// Ends the program with status 130. Its text says what was kept.
class Interrupted : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

/// While this lives, SIGINT, SIGTERM, SIGHUP and the warnings of schedulers (SIGUSR1, SIGUSR2, SIGXCPU) only set a
/// flag, so that a run can save before it ends.
class InterruptGuard {
  public:
    InterruptGuard();
    InterruptGuard(const InterruptGuard&) = delete;
    InterruptGuard& operator=(const InterruptGuard&) = delete;
    ~InterruptGuard();
};

/// The flag that they set.
const std::atomic<bool>& interrupt_flag();
/// Sets it, for a failure of the program's own.
void request_stop();

/// Outside a guard, makes those signals end the program at once with status 130.
/// Also turns a file size limit into a write error, like a full disk.
void handle_signals();

inline constexpr int interrupted_status = 130;

}  // namespace ringmarch::detail
