#pragma once

#include <deque>

#include "cpu_help.hpp"
#include "model/prepared_point.hpp"

namespace ringmarch::detail {

/// Ranges on their way through one batch or more, and the tallies of what is done.
class Backlog {
  public:
    explicit Backlog(std::span<const PointRange> ranges);

    [[nodiscard]] bool empty() const { return done_ == left_.size(); }
    [[nodiscard]] bool lists_results() const { return lists_results_; }

    /// The first ranges that are left, as far as they may share a batch.
    [[nodiscard]] std::span<const PlannedRange> first_alike() const;
    /// As many of their trials as have room. Where that takes several batches, they are even in size.
    [[nodiscard]] std::vector<PlannedRange> first_within(BatchRoom room) const;
    /// For a batch that `first_within` gave.
    void take_off(std::span<const PlannedRange> parts, const FinishedBatch& finished);

    std::vector<Tally> tallies() && { return std::move(tallies_); }

  private:
    std::span<const PointRange> ranges_;
    std::vector<Tally> tallies_;
    std::deque<PreparedPoint> prepared_;
    std::vector<PlannedRange> left_;
    std::vector<std::size_t> owners_;  ///< For each of `left_`, its place in `ranges_`.
    std::size_t done_ = 0;             ///< Of `left_`.
    bool lists_results_ = false;
};

}  // namespace ringmarch::detail
