#include "scheduling/follower.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>

namespace ringmarch::detail {
namespace {

constexpr std::chrono::milliseconds poll_interval{1};

/// Between a rank's workers and its main thread, which alone may talk to the cluster.
class Mailbox final : public JobSource {
  public:
    std::vector<Job> take(JobRequest request) override {
        post(request);
        std::unique_lock lock(mutex_);
        delivered_.wait(lock, [&] { return closed_ || !jobs_.empty(); });
        if (closed_) return {};
        std::vector<Job> jobs = std::move(jobs_.front());
        jobs_.pop_front();
        return jobs;
    }

    void give(std::vector<JobResult> results) override { post(std::move(results)); }
    void withdraw(Withdrawal withdrawal) override { post(std::move(withdrawal)); }

    void fail(std::exception_ptr error) override {
        const std::scoped_lock lock(mutex_);
        error_ = std::move(error);
    }

    void close() override {
        const std::scoped_lock lock(mutex_);
        closed_ = true;
        delivered_.notify_all();
    }

    void deliver(const std::vector<Job>& jobs) {
        const std::scoped_lock lock(mutex_);
        jobs_.push_back(jobs);
        delivered_.notify_one();
    }

    /// Waits briefly for the workers' messages. Throws what a worker threw.
    std::vector<Packet> collect() {
        std::unique_lock lock(mutex_);
        posted_.wait_for(lock, poll_interval, [&] { return !outgoing_.empty(); });
        if (error_) std::rethrow_exception(error_);
        return std::exchange(outgoing_, {});
    }

  private:
    void post(const RankMessage& message) {
        Packet packet{leader_rank, encode(message)};
        const std::scoped_lock lock(mutex_);
        outgoing_.push_back(std::move(packet));
        posted_.notify_one();
    }

    std::mutex mutex_;
    std::condition_variable delivered_;
    std::condition_variable posted_;
    std::deque<std::vector<Job>> jobs_;
    std::vector<Packet> outgoing_;
    std::exception_ptr error_;
    bool closed_ = false;
};

}  // namespace

Goodbye work_until_dismissed(Cluster& cluster, const Fleet& fleet, const std::vector<Subject>& subjects,
                             std::uint32_t fingerprint, const std::atomic<bool>* cancel) {
    cluster.send({leader_rank, encode(Hello{fleet.engines.size(), fingerprint})});
    Mailbox mailbox;
    const Workers workers(fleet, subjects, mailbox);
    while (!RunControl{cancel}.cancelled()) {
        for (const Packet& packet : mailbox.collect()) cluster.send(packet);
        while (const std::optional<Packet> packet = cluster.receive()) {
            const RankMessage message = decode(packet->bytes);
            if (std::holds_alternative<Dismissal>(message)) return {};
            mailbox.deliver(std::get<std::vector<Job>>(message));
        }
    }
    return {std::nullopt, true};
}

}  // namespace ringmarch::detail
