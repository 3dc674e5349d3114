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

void RangeSet::remove(TrialRange range) {
    const auto first = std::ranges::upper_bound(ranges_, range.begin, {}, &TrialRange::end);
    const auto last = std::ranges::lower_bound(ranges_, range.end, {}, &TrialRange::begin);
    if (first >= last) return;
    const TrialRange touched{first->begin, std::prev(last)->end};
    ranges_.erase(first, last);
    if (touched.begin < range.begin) add({touched.begin, range.begin});
    if (range.end < touched.end) add({range.end, touched.end});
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
