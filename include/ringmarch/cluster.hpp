#pragma once

/// One experiment on several processes. The caller brings the transport, as the program does with MPI.

#include "ringmarch/experiment.hpp"

namespace ringmarch {

/// Where one process, or *rank*, stands among the others.
struct Membership {
    int rank = 0;
    int size = 1;
    int rank_on_node = 0;  ///< Ranks that share a node divide its GPUs and cores.
    int ranks_on_node = 1;
    /// Those of them that may run on this rank's cores, itself included. If that is not known, all are taken to.
    std::optional<int> ranks_on_cores{};
    /// The `gpu_uuids` of each rank of the node. If they are not known, all are taken to have this rank's.
    std::vector<std::vector<std::string>> gpus_on_node{};
};

/// One message between two ranks.
struct Packet {
    int peer = 0;  ///< The rank that it goes to, or came from.
    std::vector<std::uint8_t> bytes;
};

/// The line between the ranks. It must deliver each peer's packets whole and in order.
/// Only the thread that calls `lead` or `follow` uses it.
class Cluster {
  public:
    Cluster() = default;
    Cluster(const Cluster&) = delete;
    Cluster& operator=(const Cluster&) = delete;
    virtual ~Cluster() = default;

    [[nodiscard]] virtual Membership membership() const = 0;
    virtual void send(const Packet& packet) = 0;
    /// Does not wait.
    virtual std::optional<Packet> receive() = 0;
};

/// `run`, or with `at` `observe`, for rank 0, which works too and alone has the store, the hooks and the results.
/// If it throws or is cancelled, the other ranks are not told: the caller ends them.
Results lead(Cluster& cluster, const Experiment& experiment, const Hooks& hooks = {});

/// For every other rank, with the same experiment but for the hardware. It runs rank 0's trials until all are done.
/// A failure here is thrown by `lead`, and cancelling here cancels `lead`.
void follow(Cluster& cluster, const Experiment& experiment, const std::atomic<bool>* cancel = nullptr);

}  // namespace ringmarch
