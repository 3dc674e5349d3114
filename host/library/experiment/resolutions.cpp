#include "experiment/resolutions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "statistics/binning.hpp"

namespace ringmarch::detail {
namespace {

/// As a percentage, if that reads back as the same number.
Mention mention_of(std::optional<double> resolution) {
    if (!resolution) return {"resolution", "exact"};
    const std::string percentage = fmt::format("{:.6g}", 100 * *resolution);
    const bool is_short = fmt::format("{:.6g}", *resolution) == fmt::format("{}", *resolution);
    return {"resolution",
            is_short && percentage.find('e') == std::string::npos ? percentage + "%" : fmt::format("{}", *resolution)};
}

}  // namespace

void require_stored_resolution(const std::vector<Record>& records, const Experiment& experiment) {
    const std::set<std::reference_wrapper<const Point>, std::less<Point>> points(experiment.points.begin(),
                                                                                 experiment.points.end());
    for (const Record& record : records) {
        const std::optional<double> stored = resolution_of(record.tally);
        if (record.done.empty() || stored == experiment.resolution || !points.contains(record.point)) continue;
        const Message holds{
            fmt::format("{} holds {} at ", experiment.out.value_or("").string(), describe(record.point)),
            mention_of(stored)};
        const Message remedy =
            stored < experiment.resolution
                ? Message{", and coarser bins would lose that; go on with it, or merge the store into a new ",
                          Mention{"out"}, " with ", mention_of(experiment.resolution), " and go on there"}
                : Message{", and its bins cannot be split; go on with that, or run the trials again in a new ",
                          Mention{"out"}};
        throw ParameterError(mention_of(experiment.resolution), holds + remedy);
    }
}

void require_no_loss(const std::vector<Record>& records, double resolution, const std::filesystem::path& folder) {
    for (const Record& record : records) {
        if (record.done.empty() || resolution_of(record.tally) >= resolution) continue;
        throw ParameterError(
            mention_of(resolution),
            {fmt::format("{} holds finer histograms, which would be lost; merge into a new ", folder.string()),
             Mention{"out"}});
    }
}

void align_resolutions(std::vector<std::vector<Record>>& stores, std::optional<double> wanted) {
    std::map<std::reference_wrapper<const Point>, std::vector<Record*>, std::less<Point>> points;
    for (std::vector<Record>& store : stores) {
        for (Record& record : store) points[record.point].push_back(&record);
    }
    for (const auto& [point, records] : points) {
        // A record without trials has no say, unless all are like it.
        const auto rank = [](const Record* one) { return std::pair(!one->done.empty(), resolution_of(one->tally)); };
        const auto [has_trials, coarsest] = rank(std::ranges::max(records, {}, rank));
        if (wanted && has_trials && coarsest > wanted) {
            throw ParameterError(mention_of(wanted), {fmt::format("a store holds {} at ", describe(point)),
                                                      mention_of(coarsest), ", and its bins cannot be split"});
        }
        for (Record* record : records) {
            if (record->done.empty()) {
                record->tally = empty_tally(wanted ? wanted : coarsest, record->tally.observed.at);
            } else if (wanted) {
                widen_bins(record->tally, *wanted);
            } else if (resolution_of(record->tally) != coarsest) {
                throw InputError(Message{fmt::format("the stores hold {} both at ", describe(point)),
                                         mention_of(resolution_of(record->tally)), " and at ", mention_of(coarsest),
                                         "; to give up the finer bins, merge with the latter. Nothing was merged"});
            }
        }
    }
}

}  // namespace ringmarch::detail
