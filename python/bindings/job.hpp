#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <memory>
#include <mutex>

namespace ringmarch::python {

/// Work on a thread that never touches Python. The caller polls it, and so stays free to take Ctrl-C, while busy Python
/// threads cannot hold the work up.
class Job : public std::enable_shared_from_this<Job> {
  public:
    Job() = default;
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;
    virtual ~Job() = default;

    /// Only the first call does anything.
    void start();
    void cancel() { cancel_ = true; }
    /// False if the work still goes on after this long.
    bool wait(double seconds);

  protected:
    [[nodiscard]] const std::atomic<bool>* cancel_flag() const { return &cancel_; }
    /// Throws what the work threw, or `std::logic_error` if it is not over.
    void require_success();

  private:
    enum class State : std::uint8_t { ready, running, over };

    virtual void work() = 0;
    void work_and_tell();

    std::atomic<bool> cancel_ = false;
    std::mutex mutex_;
    std::condition_variable ended_;
    State state_ = State::ready;
    std::exception_ptr failure_;
};

}  // namespace ringmarch::python
