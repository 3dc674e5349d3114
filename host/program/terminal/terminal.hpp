#pragma once

/// The standard streams, signals and progress.

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "frontend/progress_text.hpp"

namespace ringmarch::detail {

/// Fills any standard stream that was closed, or the first file that is opened would receive its text.
void reserve_standard_streams();

/// Results, to standard output. Throws if they cannot be written.
void print(std::string_view text);
void flush_output();

/// A line for the user, to standard error.
inline void tell(std::string_view line) { std::fputs(("ringmarch: " + std::string(line) + "\n").c_str(), stderr); }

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
class InterruptGuard : Pinned {
  public:
    InterruptGuard();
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

/// Progress on standard error: on a terminal one line, which is wiped at the end, and elsewhere ever rarer lines.
class ProgressReport : Pinned {
  public:
    explicit ProgressReport(ProgressStyle style);
    ~ProgressReport() { wipe(); }

    void show(const Progress& progress);
    /// Clears the line for other words.
    void wipe() const;

  private:
    bool is_on_;
    bool draws_bar_;
    double shown_at_ = 0;
};

/// Progress for work that has stages and no count of trials: once it has taken some seconds, a line on standard error
/// now and then says what it is doing.
class StageReport {
  public:
    explicit StageReport(ProgressStyle style) {
        if (style != ProgressStyle::off)
            teller_ = std::jthread([this](const std::stop_token& stop) { tell_now_and_then(stop); });
    }

    void begin(std::string stage);

  private:
    void tell_now_and_then(const std::stop_token& stop);

    std::mutex mutex_;
    std::string stage_;
    std::jthread teller_;
};

}  // namespace ringmarch::detail
