#include "store/record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "system/basics.hpp"

namespace ringmarch::detail {

void RangeSet::add(TrialRange range) {
    if (range.size() == 0) return;
    const auto first = std::ranges::lower_bound(ranges_, range.begin, {}, &TrialRange::end);
    const auto last = std::ranges::upper_bound(ranges_, range.end, {}, &TrialRange::begin);
    if (first < last) range = {std::min(range.begin, first->begin), std::max(range.end, std::prev(last)->end)};
    ranges_.insert(ranges_.erase(first, last), range);
}

void RangeSet::add(const RangeSet& other) {
    for (const TrialRange& range : other.ranges_) add(range);
}

void RangeSet::remove(TrialRange range) {
    const auto first = std::ranges::upper_bound(ranges_, range.begin, {}, &TrialRange::end);
    const auto last = std::ranges::lower_bound(ranges_, range.end, {}, &TrialRange::begin);
    if (first >= last) return;
    const TrialRange touched{first->begin, std::prev(last)->end};
    ranges_.erase(first, last);
    if (touched.begin < range.begin) add({touched.begin, range.begin});
    if (range.end < touched.end) add({range.end, touched.end});
}

RangeSet RangeSet::without(const RangeSet& other) const {
    RangeSet rest = *this;
    for (const TrialRange& range : other.ranges_) rest.remove(range);
    return rest;
}

std::uint64_t RangeSet::size() const {
    std::uint64_t size = 0;
    for (const TrialRange& range : ranges_) size += range.size();
    return size;
}

bool RangeSet::contains(std::uint64_t trial) const {
    const auto next = std::ranges::upper_bound(ranges_, trial, {}, &TrialRange::end);
    return next != ranges_.end() && next->begin <= trial;
}

TrialRange RangeSet::uniform_front(TrialRange range) const {
    const auto next = std::ranges::upper_bound(ranges_, range.begin, {}, &TrialRange::end);
    if (next == ranges_.end()) return range;
    return {range.begin, std::min(range.end, next->begin <= range.begin ? next->end : next->begin)};
}

std::string RangeSet::text() const {
    constexpr std::size_t most_shown = 5;
    std::string text;
    for (std::size_t index = 0; index < std::min(ranges_.size(), most_shown); ++index) {
        text += fmt::format("{}{} to {}", index > 0 ? ", " : "", ranges_[index].begin, ranges_[index].end - 1);
    }
    if (ranges_.size() > most_shown) text += fmt::format(" and {} more ranges", ranges_.size() - most_shown);
    return text;
}

Numbering numbering_of(const std::vector<Record>& records) {
    Numbering numbering;
    for (const Record& record : records) numbering.try_emplace(record.point, record.number);
    return numbering;
}

void assign_numbers(std::vector<Record>& records, Numbering known) {
    for (Record& record : records) record.number = known.try_emplace(record.point, known.size()).first->second;
}

bool is_well_numbered(const std::vector<Record>& records) {
    const Numbering numbering = numbering_of(records);
    std::set<std::size_t> numbers;
    for (const Record& record : records) {
        if (record.number != numbering.at(record.point) || record.number >= numbering.size()) return false;
        numbers.insert(record.number);
    }
    return numbers.size() == numbering.size();
}

}  // namespace ringmarch::detail
