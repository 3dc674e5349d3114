#pragma once

#include <mpi.h>

#include <deque>
#include <list>
#include <map>
#include <mutex>
#include <set>
#include <thread>

#include "ringmarch/cluster.hpp"

namespace ringmarch::detail {

/// Packets of any size between rank 0 and each other rank. No call waits for a peer, which may be dead: MPI tells
/// nobody of that, and a launcher need not. So a thread of its own sends signs of life, and misses those of others.
class MpiLine {
  public:
    /// Once a peer has been silent for `patience_seconds`, every call throws. With 0 there is no thread and no limit.
    MpiLine(MPI_Comm ranks, int patience_seconds);

    void send(const Packet& packet);
    std::optional<Packet> receive();
    /// Waits until every peer has closed too, and no message is under way.
    void close();
    /// Before MPI ends.
    void stop_watching() { watch_ = {}; }

  private:
    /// A packet goes as any number of `part`s and a `last_part`.
    enum Tag : std::uint8_t { part, last_part, sign_of_life, closing };

    struct Transfer {
        int peer = 0;
        int tag = 0;
        std::vector<std::uint8_t> bytes;
        MPI_Request request = MPI_REQUEST_NULL;
    };

    struct Peer {
        std::vector<std::uint8_t> parts;
        int silent_beats = 0;
    };

    void post(int peer, Tag tag, std::vector<std::uint8_t> bytes = {});
    void make_progress();
    void take(Transfer& arrived);
    void beat();
    void watch(const std::stop_token& stop);

    MPI_Comm ranks_;
    int patience_seconds_;
    std::mutex mutex_;
    std::map<int, Peer> peers_;
    std::set<int> closed_peers_;
    std::list<Transfer> sending_;
    std::deque<Transfer> receiving_;
    std::deque<Packet> inbox_;
    bool is_closing_ = false;
    std::exception_ptr failure_;
    std::jthread watch_;
};

}  // namespace ringmarch::detail
