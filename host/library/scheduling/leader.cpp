#include "scheduling/leader.hpp"

#include <fmt/format.h>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
