#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

/// A set of trial indices, kept as ascending ranges that do not touch.
class RangeSet {
  public:
    RangeSet() = default;
    explicit RangeSet(TrialRange range) { add(range); }

    void add(TrialRange range);
    void add(const RangeSet& other);
    void remove(TrialRange range);
    [[nodiscard]] RangeSet without(const RangeSet& other) const;

    [[nodiscard]] const std::vector<TrialRange>& ranges() const { return ranges_; }
    [[nodiscard]] bool empty() const { return ranges_.empty(); }
    [[nodiscard]] std::uint64_t size() const;
    /// One past the highest index; 0 if there is none.
    [[nodiscard]] std::uint64_t end() const { return empty() ? 0 : ranges_.back().end; }
    [[nodiscard]] bool contains(std::uint64_t trial) const;
    /// The front of `range` that lies wholly inside the set or wholly outside it.
    [[nodiscard]] TrialRange uniform_front(TrialRange range) const;

    /// For people: "0 to 99, 200 to 299".
    [[nodiscard]] std::string text() const;

    bool operator==(const RangeSet&) const = default;

  private:
    std::vector<TrialRange> ranges_;
};

}  // namespace ringmarch::detail
