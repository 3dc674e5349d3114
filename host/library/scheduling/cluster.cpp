#include "model/arena.hpp"
#include "scheduling/dispatcher.hpp"
#include "store/store.hpp"

namespace ringmarch::detail {
namespace {

Json job_json(const Job& job) {
    return {job.serial, job.task, job.range.begin, job.range.end, job.lists_trials, job.estimator, job.max_steps};
}

Job job_from(const Json& job) {
    return {job.at(0), job.at(1), {job.at(2), job.at(3)}, job.at(4), job.at(5), job.at(6)};
}

Json result_json(const JobResult& result) {
    return {job_json(result.job), tally_json(result.tally), result.width, result.seconds,
            list_of(result.trials, pack_result)};
}

JobResult result_from(const Json& json) {
    return {job_from(json.at(0)), tally_from(json.at(1)), json.at(2), json.at(3), mapped(json.at(4), unpack_result)};
}

Json part_json(const Message::Part& part) {
    const auto* mention = std::get_if<Mention>(&part);
    return mention != nullptr ? Json{mention->parameter, mention->value, mention->place}
                              : Json(std::get<std::string>(part));
}

Message message_from(const Json& parts) {
    Message message;
    for (const Json& part : parts) {
        message +=
            part.is_array() ? Message{Mention{part.at(0), part.at(1), part.at(2)}} : Message(part.get<std::string>());
    }
    return message;
}

// The first item of each is its kind.
Json body_of(const Hello& hello) { return {"hello", hello.workers, hello.fingerprint}; }
Json body_of(const JobRequest& request) { return {"request", request.width, request.takes_batches}; }
Json body_of(const std::vector<Job>& jobs) { return {"jobs", list_of(jobs, job_json)}; }
Json body_of(const std::vector<JobResult>& results) { return {"results", list_of(results, result_json)}; }
Json body_of(const Dismissal& /*dismissal*/) { return Json::array({"dismissal"}); }

Json body_of(const Goodbye& goodbye) {
    return {"goodbye", goodbye.failure ? list_of(goodbye.failure->parts(), part_json) : Json(), goodbye.cancelled};
}

Json body_of(const Withdrawal& withdrawal) {
    return {"withdrawal", list_of(withdrawal.jobs, job_json), list_of(withdrawal.cause.parts(), part_json),
            withdrawal.successors};
}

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

std::vector<std::uint8_t> encode(const RankMessage& message) {
    return Json::to_cbor(std::visit([](const auto& content) { return body_of(content); }, message));
}

RankMessage decode(const std::vector<std::uint8_t>& bytes) {
    const Json body = Json::from_cbor(bytes);
    const std::string kind = body.at(0);
    if (kind == "hello") return Hello{body.at(1), body.at(2)};
    if (kind == "request") return JobRequest{body.at(1), body.at(2)};
    if (kind == "jobs") return mapped(body.at(1), job_from);
    if (kind == "results") return mapped(body.at(1), result_from);
    if (kind == "withdrawal") return Withdrawal{mapped(body.at(1), job_from), message_from(body.at(2)), body.at(3)};
    if (kind == "goodbye")
        return Goodbye{body.at(1).is_null() ? std::nullopt : std::optional(message_from(body[1])), body.at(2)};
    return Dismissal{};
}

void Leader::handle(int rank, RankMessage message) {
    if (const auto* hello = std::get_if<Hello>(&message)) {
        if (hello->fingerprint != fingerprint_) {
            throw InputError(
                fmt::format("rank {} has other points, options or another ringmarch than rank 0; the ranks of a job "
                            "share one run, unless each has its own ",
                            rank) +
                Message{Mention{"shard"}, " and ", Mention{"out"}});
        }
        dispatcher_.add_workers(hello->workers);
    } else if (const auto* request = std::get_if<JobRequest>(&message)) {
        waiting_.emplace_back(rank, *request);
    } else if (auto* results = std::get_if<std::vector<JobResult>>(&message)) {
        dispatcher_.give(std::move(*results));
    } else if (const auto* withdrawal = std::get_if<Withdrawal>(&message)) {
        dispatcher_.withdraw(
            {withdrawal->jobs, fmt::format("rank {}: ", rank) + withdrawal->cause, withdrawal->successors});
    } else if (const auto* goodbye = std::get_if<Goodbye>(&message)) {
        if (goodbye->failure) throw Error(fmt::format("rank {}: ", rank) + *goodbye->failure);
        cancelled_ = cancelled_ || goodbye->cancelled;
        departed_.insert(rank);
    }
}

void Leader::serve() {
    while (const std::optional<Packet> packet = cluster_.receive()) handle(packet->peer, decode(packet->bytes));
    while (!waiting_.empty() && !cancelled_) {
        const auto [rank, request] = waiting_.front();
        const std::vector<Job> jobs = dispatcher_.try_take(request);
        if (jobs.empty()) break;
        cluster_.send({rank, encode(jobs)});
        waiting_.pop_front();
    }
}

void Leader::dismiss() {
    const int others = cluster_.membership().size - 1;
    for (int rank = 1; rank <= others; ++rank) {
        if (!departed_.contains(rank)) cluster_.send({rank, encode(Dismissal{})});
    }
    while (std::ssize(departed_) < others) {
        serve();
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
    }
}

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
