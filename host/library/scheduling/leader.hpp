#pragma once

#include <deque>
#include <set>

#include "ringmarch/cluster.hpp"
#include "scheduling/dispatcher.hpp"
#include "scheduling/messages.hpp"

namespace ringmarch::detail {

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

}  // namespace ringmarch::detail
