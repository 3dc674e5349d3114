#include <algorithm>
#include <array>
#include <ctime>
#include <map>
#include <set>

#include "experiment/parts.hpp"
#include "ringmarch/version.hpp"
#include "statistics/estimate.hpp"
#include "system/basics.hpp"
#include "system/files.hpp"
#include "system/processor.hpp"

namespace ringmarch {
namespace detail {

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

}  // namespace detail

namespace {

std::string date_now() {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    std::array<char, 32> text{};
    return {text.data(), std::strftime(text.data(), text.size(), "%FT%TZ", gmtime_r(&now, &parts))};
}

}  // namespace

HistoryEntry detail::entry_for(std::string command, const std::string& engines,
                               std::map<std::string, std::string> options) {
    return {date_now(),
            std::move(command),
            std::string(version()),
            std::string(commit()),
            (engines.empty() ? "" : engines + "; ") + processor_name(),
            std::move(options)};
}

std::vector<HistoryEntry> detail::joined_histories(const std::vector<RunInfo>& stores) {
    std::vector<HistoryEntry> history;
    // One command may have been given twice within a second.
    std::set<std::pair<HistoryEntry, int>> seen;
    for (const RunInfo& store : stores) {
        std::map<HistoryEntry, int> repeats;
        for (const HistoryEntry& entry : store.history) {
            if (seen.emplace(entry, repeats[entry]++).second) history.push_back(entry);
        }
    }
    std::ranges::stable_sort(history, {}, &HistoryEntry::date);
    return history;
}

std::vector<HistoryEntry> history_of(const std::filesystem::path& store) {
    return detail::read_manifest(detail::parameter_path("store", store)).info.history;
}

}  // namespace ringmarch
