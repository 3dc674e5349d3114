#pragma once

/// Three ranks as threads of this process.

#include <array>
#include <deque>
#include <mutex>

#include "ringmarch/cluster.hpp"

namespace ringmarch {

struct Post {
    std::mutex mutex;
    std::array<std::deque<Packet>, 3> boxes;
    std::size_t delivered = 0;
};

class ThreadRank final : public Cluster {
  public:
    ThreadRank(Post& post, int rank) : post_(post), rank_(rank) {}

    [[nodiscard]] Membership membership() const override { return {rank_, 3}; }

    void send(const Packet& packet) override {
        const std::scoped_lock lock(post_.mutex);
        post_.boxes.at(packet.peer).push_back({rank_, packet.bytes});
        post_.delivered += rank_ == 0 ? 1 : 0;
    }

    std::optional<Packet> receive() override {
        const std::scoped_lock lock(post_.mutex);
        std::deque<Packet>& box = post_.boxes.at(rank_);
        if (box.empty()) return std::nullopt;
        Packet packet = std::move(box.front());
        box.pop_front();
        return packet;
    }

  private:
    Post& post_;
    int rank_;
};

}  // namespace ringmarch
