#include "store/numbering.hpp"

#include <algorithm>
#include <set>

namespace ringmarch::detail {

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
