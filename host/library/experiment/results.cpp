#include "experiment/results.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "experiment/kinds.hpp"
#include "experiment/warnings.hpp"
#include "statistics/estimate.hpp"

namespace ringmarch::detail {

Results results_from(std::vector<Record> records, const RunInfo& info, std::optional<Estimator> estimator,
                     const std::vector<double>& quantiles, Summaries summaries) {
    Results results{{}, {}, {}, info.confidence, info.backend, info.seconds};
    results.at = observed_steps(records);
    if (kind_of(results) == ExperimentKind::curves) refuse_options_of_times(estimator, std::nullopt, quantiles);
    WarningList warnings;
    std::map<std::reference_wrapper<const Point>, std::size_t, std::less<Point>> place;
    std::set<std::uint64_t> seeds;
    std::set<std::size_t> controlled;
    for (Record& record : records) {
        const auto [found, is_new] = place.emplace(record.point, place.size());
        warnings.check_trials(record, found->second);
        if (is_new) results.points.push_back({record.point, std::move(record.tally), {}, {}, 0, record.number});
        PointResult& pooled = results.points[found->second];
        if (!is_new && pooled.tally.trials() == 0) {
            pooled.tally = std::move(record.tally);  // An empty tally's resolution has no say.
        } else if (!is_new && !record.done.empty()) {
            pooled.tally += record.tally;
        }
        pooled.missing += std::max(record.target, record.done.end()) - record.done.size();
        if (pooled.rows.empty()) pooled.rows = std::move(record.rows);
        pooled.seeds.insert(std::ranges::upper_bound(pooled.seeds, record.seed), record.seed);
        seeds.insert(record.seed);
        if (record.is_controlled()) controlled.insert(found->second);
    }
    for (std::size_t index = 0; index < results.points.size(); ++index) {
        PointResult& pooled = results.points[index];
        Estimator asked = estimator.value_or(Estimator::automatic);
        if (asked == Estimator::automatic)
            asked = controlled.contains(index) ? Estimator::controlled : Estimator::plain;
        pooled.summary = summaries == Summaries::whole
                             ? summary_of(pooled.point, pooled.tally, asked, info.confidence)
                             : estimate(pooled.point, pooled.tally, asked, info.confidence).summary;
        if (!quantiles.empty()) pooled.summary.quantiles = quantiles_of(pooled.tally, quantiles, info.confidence);
        warnings.check_start(pooled.point, index);
        warnings.check_outcomes(pooled, index, info.confidence);
    }
    results.seeds.assign(seeds.begin(), seeds.end());
    results.warnings = warnings.all();
    return results;
}

}  // namespace ringmarch::detail
