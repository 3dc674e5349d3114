#pragma once

#include <deque>

#include "cluster/messages.hpp"
#include "experiment/dispatcher.hpp"

namespace ringmarch::detail {

/// Rank 0's side: it passes jobs to the other ranks' workers as they come free.
class Leader {
  public:
    Leader(Cluster& cluster, Dispatcher& dispatcher, std::uint32_t fingerprint)
        : cluster_(cluster), dispatcher_(dispatcher), fingerprint_(fingerprint) {}

    /// Handles what has arrived, without waiting. Throws if a rank has failed or was interrupted.
    void serve();

    /// Tells the other ranks that the work is done, and waits for their goodbyes.
    void dismiss();

  private:
    void handle(int rank, Message message);

    Cluster& cluster_;
    Dispatcher& dispatcher_;
    std::uint32_t fingerprint_;
    std::deque<std::pair<int, JobRequest>> waiting_;
    int goodbyes_ = 0;
};

}  // namespace ringmarch::detail
