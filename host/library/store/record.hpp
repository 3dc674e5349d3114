#pragma once

/// What a store keeps of each point.

#include "statistics/estimate.hpp"

namespace ringmarch::detail {

/// A set of trial indices, kept as ascending ranges that do not touch.
class RangeSet {
  public:
    RangeSet() = default;
    explicit RangeSet(TrialRange range) { add(range); }

    void add(TrialRange range) {
        if (range.size() == 0) return;
        const auto first = std::ranges::lower_bound(ranges_, range.begin, {}, &TrialRange::end);
        const auto last = std::ranges::upper_bound(ranges_, range.end, {}, &TrialRange::begin);
        if (first < last) range = {std::min(range.begin, first->begin), std::max(range.end, std::prev(last)->end)};
        ranges_.insert(ranges_.erase(first, last), range);
    }

    void add(const RangeSet& other) {
        for (const TrialRange& range : other.ranges_) add(range);
    }

    void remove(TrialRange range) {
        const auto first = std::ranges::upper_bound(ranges_, range.begin, {}, &TrialRange::end);
        const auto last = std::ranges::lower_bound(ranges_, range.end, {}, &TrialRange::begin);
        if (first >= last) return;
        const TrialRange touched{first->begin, std::prev(last)->end};
        ranges_.erase(first, last);
        if (touched.begin < range.begin) add({touched.begin, range.begin});
        if (range.end < touched.end) add({range.end, touched.end});
    }

    [[nodiscard]] RangeSet without(const RangeSet& other) const {
        RangeSet rest = *this;
        for (const TrialRange& range : other.ranges_) rest.remove(range);
        return rest;
    }

    [[nodiscard]] const std::vector<TrialRange>& ranges() const { return ranges_; }
    [[nodiscard]] bool empty() const { return ranges_.empty(); }

    [[nodiscard]] std::uint64_t size() const {
        std::uint64_t size = 0;
        for (const TrialRange& range : ranges_) size += range.size();
        return size;
    }

    /// One past the highest index; 0 if there is none.
    [[nodiscard]] std::uint64_t end() const { return empty() ? 0 : ranges_.back().end; }

    [[nodiscard]] bool contains(std::uint64_t trial) const {
        const auto next = std::ranges::upper_bound(ranges_, trial, {}, &TrialRange::end);
        return next != ranges_.end() && next->begin <= trial;
    }

    /// The front of `range` that lies wholly inside the set or wholly outside it.
    [[nodiscard]] TrialRange uniform_front(TrialRange range) const {
        const auto next = std::ranges::upper_bound(ranges_, range.begin, {}, &TrialRange::end);
        if (next == ranges_.end()) return range;
        return {range.begin, std::min(range.end, next->begin <= range.begin ? next->end : next->begin)};
    }

    /// For people: "0 to 99, 200 to 299".
    [[nodiscard]] std::string text() const {
        constexpr std::size_t most_shown = 5;
        std::string text;
        for (std::size_t index = 0; index < std::min(ranges_.size(), most_shown); ++index) {
            text += fmt::format("{}{} to {}", index > 0 ? ", " : "", ranges_[index].begin, ranges_[index].end - 1);
        }
        if (ranges_.size() > most_shown) text += fmt::format(" and {} more ranges", ranges_.size() - most_shown);
        return text;
    }

    bool operator==(const RangeSet&) const = default;

  private:
    std::vector<TrialRange> ranges_;
};

/// All that is known of one point under one seed.
struct Record {
    Point point;
    std::uint64_t seed = 0;
    Demand demand;             ///< Of the last run that asked for this point.
    std::uint64_t target = 0;  ///< The trials below this are wanted. With a precision it grows.
    RangeSet done;
    Tally tally;              ///< Of exactly the trials in `done`, but for its controls.
    std::size_t number = 0;   ///< Of the point in its store.
    RangeSet counted{};       ///< The trials of `done` that `tally.controls` covers.
    bool is_piloted = false;  ///< A pilot found its step limit, which spares later runs another.
    LabelledRows rows{};      ///< From the last table that named the point, if it had labels or repeats.

    [[nodiscard]] bool is_controlled() const { return demand.estimator == Estimator::controlled; }
    /// The trials that need no running for the demand's estimator.
    [[nodiscard]] const RangeSet& settled() const { return is_controlled() ? counted : done; }
    [[nodiscard]] RangeSet missing() const { return RangeSet({0, target}).without(done); }
    bool operator==(const Record&) const = default;
};

// The numbers of a store's points. A point has one, under all its seeds, and keeps it.

using Numbering = std::map<Point, std::size_t>;

inline Numbering numbering_of(const std::vector<Record>& records) {
    Numbering numbering;
    for (const Record& record : records) numbering.try_emplace(record.point, record.number);
    return numbering;
}

/// Gives each record its point's number in `known`, or else the next one. `known` must count from 0 without a gap.
inline void assign_numbers(std::vector<Record>& records, Numbering known) {
    for (Record& record : records) record.number = known.try_emplace(record.point, known.size()).first->second;
}

/// Whether the points count from 0 without a gap, with one number each.
inline bool is_well_numbered(const std::vector<Record>& records) {
    const Numbering numbering = numbering_of(records);
    std::set<std::size_t> numbers;
    for (const Record& record : records) {
        if (record.number != numbering.at(record.point) || record.number >= numbering.size()) return false;
        numbers.insert(record.number);
    }
    return numbers.size() == numbering.size();
}

}  // namespace ringmarch::detail
