#pragma once

#include <random>

#include "store/record.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {

inline TrialRange random_range(std::mt19937& random, std::uint64_t bound) {
    const std::uint64_t a = random() % (bound + 1);
    const std::uint64_t b = random() % (bound + 1);
    return {std::min(a, b), std::max(a, b)};
}

inline void fill_record(Record& record, const RangeSet& trials) {
    for (const TrialRange& range : trials.ranges())
        record.tally += make_engine(Backend::cpu)->run(record.point, record.seed, range);
    record.done.add(trials);
}

inline Record record_of(const RangeSet& trials, std::uint64_t seed = 0) {
    Record record{erratic_point(4, 2, Density{0.5}, 0.2, 20), seed, {200, {}}, 200, {}, {}};
    fill_record(record, trials);
    return record;
}

}  // namespace ringmarch::detail
