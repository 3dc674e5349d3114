#include "scheduling/cluster.hpp"

#include <fmt/format.h>

#include <condition_variable>
#include <mutex>

#include "model/packing.hpp"
#include "ringmarch/error.hpp"
#include "store/codec.hpp"

namespace ringmarch::detail {
namespace {

Json body_of(const Hello& hello) { return {{"hello", {hello.workers, hello.fingerprint}}}; }
Json body_of(const JobRequest& request) { return {{"request", {request.width, request.takes_batches}}}; }
Json body_of(const Dismissal& /*dismissal*/) { return Json::object(); }

Json job_json(const Job& job) {
    return {job.serial, job.task, job.range.begin, job.range.end, job.lists_trials, job.estimator, job.max_steps};
}

Json body_of(const std::vector<Job>& jobs) {
    Json list = Json::array();
    for (const Job& job : jobs) list.push_back(job_json(job));
    return {{"jobs", list}};
}

Json parts_json(const Message& message) {
    Json parts = Json::array();
    for (const Message::Part& part : message.parts()) {
        const auto* mention = std::get_if<Mention>(&part);
        parts.push_back(mention != nullptr ? Json::array({mention->parameter, mention->value, mention->place})
                                           : Json(std::get<std::string>(part)));
    }
    return parts;
}

Json body_of(const Goodbye& goodbye) {
    Json body{{"goodbye", goodbye.cancelled}};
    if (goodbye.failure) body["failure"] = parts_json(*goodbye.failure);
    return body;
}

Json body_of(const Withdrawal& withdrawal) {
    Json body = body_of(withdrawal.jobs);
    body["successors"] = withdrawal.successors;
    body["withdrawal"] = parts_json(withdrawal.cause);
    return body;
}

Json body_of(const std::vector<JobResult>& results) {
    Json list = Json::array();
    for (const JobResult& result : results) {
        Json trials = Json::array();
        for (const TrialResult& trial : result.trials) trials.push_back(pack_result(trial));
        list.push_back(
            {job_json(result.job), tally_json(result.tally), result.width, result.seconds, std::move(trials)});
    }
    return {{"results", std::move(list)}};
}

Job job_from(const Json& job) {
    return {job.at(0), job.at(1), {job.at(2), job.at(3)}, job.at(4), job.at(5), job.at(6)};
}

std::vector<Job> jobs_from(const Json& body) {
    std::vector<Job> jobs;
    for (const Json& job : body.at("jobs")) jobs.push_back(job_from(job));
    return jobs;
}

Message message_from(const Json& parts) {
    Message message;
    for (const Json& part : parts) {
        message +=
            part.is_array() ? Message{Mention{part.at(0), part.at(1), part.at(2)}} : Message(part.get<std::string>());
    }
    return message;
}

Goodbye goodbye_from(const Json& body) {
    return {body.contains("failure") ? std::optional(message_from(body["failure"])) : std::nullopt, body.at("goodbye")};
}

Withdrawal withdrawal_from(const Json& body) {
    return {jobs_from(body), message_from(body.at("withdrawal")), body.at("successors")};
}

std::vector<JobResult> job_results_from(const Json& body) {
    std::vector<JobResult> results;
    for (const Json& one : body.at("results")) {
        results.push_back({job_from(one.at(0)), tally_from(one.at(1)), one.at(2), one.at(3), {}});
        for (const PackedResult packed : one.at(4)) results.back().trials.push_back(unpack_result(packed));
    }
    return results;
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
    if (body.contains("hello")) return Hello{body["hello"].at(0), body["hello"].at(1)};
    if (body.contains("request")) return JobRequest{body["request"].at(0), body["request"].at(1)};
    if (body.contains("goodbye")) return goodbye_from(body);
    if (body.contains("withdrawal")) return withdrawal_from(body);
    if (body.contains("results")) return job_results_from(body);
    if (body.contains("jobs")) return jobs_from(body);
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
