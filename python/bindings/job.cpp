#include "job.hpp"

#include <chrono>
#include <csignal>
#include <stdexcept>
#include <thread>

namespace ringmarch::python {
namespace {

/// Python's handlers would interrupt the system calls of this thread and of those that it starts.
void leave_signals_to_python() {
    sigset_t signals;
    sigfillset(&signals);
    for (const int fault : {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPROF}) sigdelset(&signals, fault);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

}  // namespace

void Job::start() {
    const std::scoped_lock lock(mutex_);
    if (state_ != State::ready) return;
    // Detached, since a forked child has the job without its thread, and could never join that.
    std::thread([self = shared_from_this()] { self->work_and_tell(); }).detach();
    state_ = State::running;
}

void Job::work_and_tell() {
    leave_signals_to_python();
    try {
        work();
    } catch (...) {
        failure_ = std::current_exception();
    }
    const std::scoped_lock lock(mutex_);
    state_ = State::over;
    ended_.notify_all();
}

bool Job::wait(double seconds) {
    std::unique_lock lock(mutex_);
    return ended_.wait_for(lock, std::chrono::duration<double>(seconds), [this] { return state_ != State::running; });
}

void Job::require_success() {
    const std::scoped_lock lock(mutex_);
    if (state_ != State::over) throw std::logic_error("the job is not over");
    if (failure_) std::rethrow_exception(failure_);
}

}  // namespace ringmarch::python
