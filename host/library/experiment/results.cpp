#include "experiment/results.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "experiment/warnings.hpp"

namespace ringmarch::detail {

Results results_from(std::vector<Record> records, const RunInfo& info) {
    Results results{{}, {}, {}, info.confidence, info.backend, info.seconds};
    WarningList warnings(records.size() > 1);
    std::map<std::reference_wrapper<const Point>, std::size_t, std::less<Point>> place;
    std::set<std::uint64_t> seeds;
    for (Record& record : records) {
        const auto [found, is_new] = place.emplace(record.point, place.size());
        warnings.check_trials(record, found->second);
        if (is_new) results.points.push_back({record.point, std::move(record.tally), {}, {}, 0, record.number});
        PointResult& pooled = results.points[found->second];
        if (!is_new) pooled.tally += record.tally;
        pooled.missing += record.missing().size();
        pooled.seeds.insert(std::ranges::upper_bound(pooled.seeds, record.seed), record.seed);
        seeds.insert(record.seed);
    }
    for (std::size_t index = 0; index < results.points.size(); ++index) {
        PointResult& pooled = results.points[index];
        pooled.summary = summarise(pooled.tally, info.confidence);
        warnings.check_outcomes(pooled, index);
    }
    results.seeds.assign(seeds.begin(), seeds.end());
    results.warnings = warnings.all();
    return results;
}

}  // namespace ringmarch::detail
