#pragma once

/// What the ranks say to each other. Rank 0 leads: it alone schedules and stores.

#include <deque>
#include <set>
#include <variant>

#include "engines/fleet.hpp"
#include "ringmarch/cluster.hpp"
#include "ringmarch/message.hpp"
#include "scheduling/dispatcher.hpp"

namespace ringmarch::detail {

struct Hello {
    std::size_t workers = 0;
    std::uint32_t fingerprint = 0;
};
/// A rank's last message.
struct Goodbye {
    std::optional<Message> failure;
    bool cancelled = false;
};
struct Dismissal {};

using RankMessage =
    std::variant<Hello, JobRequest, std::vector<JobResult>, Withdrawal, Goodbye, std::vector<Job>, Dismissal>;

std::vector<std::uint8_t> encode(const RankMessage& message);
RankMessage decode(const std::vector<std::uint8_t>& bytes);

/// Rank 0's side: it passes jobs to the other ranks' workers as they come free.
class Leader {
  public:
    Leader(Cluster& cluster, Dispatcher& dispatcher, std::uint32_t fingerprint)
        : cluster_(cluster), dispatcher_(dispatcher), fingerprint_(fingerprint) {
        dispatcher.await_ranks(cluster.membership().size - 1);
    }

    /// Handles what has arrived, without waiting. Throws if a rank has failed.
    void serve();
    /// Whether a rank has left because it was cancelled.
    [[nodiscard]] bool was_cancelled() const { return cancelled_; }

    /// Tells the other ranks that the work is done, and waits for their goodbyes.
    void dismiss();

  private:
    void handle(int rank, RankMessage message);

    Cluster& cluster_;
    Dispatcher& dispatcher_;
    std::uint32_t fingerprint_;
    std::deque<std::pair<int, JobRequest>> waiting_;
    std::set<int> departed_;
    bool cancelled_ = false;
};

inline constexpr int leader_rank = 0;

/// The side of a rank other than 0: it runs the leader's jobs until it is dismissed or cancelled.
/// Returns the goodbye that it then owes the leader.
Goodbye work_until_dismissed(Cluster& cluster, const Fleet& fleet, const std::vector<Subject>& subjects,
                             std::uint32_t fingerprint, const std::atomic<bool>* cancel);

}  // namespace ringmarch::detail
