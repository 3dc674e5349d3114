#include "experiment/parts.hpp"

namespace ringmarch::detail {
namespace {

Message contents_of(const std::string& name, const std::vector<std::uint64_t>& at) {
    if (kind_of(at) == ExperimentKind::times) return name + " holds the stopping times of `run`";
    return {name + " holds what `observe` read with ", Mention{"at", steps_text(at)}};
}

/// As a percentage, if that reads back as the same number.
Mention mention_of(std::optional<double> resolution) {
    if (!resolution) return {"resolution", "exact"};
    const std::string percentage = fmt::format("{:.6g}", 100 * *resolution);
    const bool is_short = fmt::format("{:.6g}", *resolution) == fmt::format("{}", *resolution);
    return {"resolution",
            is_short && percentage.find('e') == std::string::npos ? percentage + "%" : fmt::format("{}", *resolution)};
}

}  // namespace

void require_stored_kind(const std::vector<Record>& records, const Experiment& experiment) {
    const std::vector<std::uint64_t> stored = observed_steps(records);
    if (records.empty() || stored == experiment.at) return;
    const std::string name = experiment.out.value_or("").string();
    if (kind_of(stored) != kind_of(experiment))
        throw ParameterError({"out", name}, contents_of("it", stored) + "; use another folder");
    throw ParameterError(
        {"at", steps_text(experiment.at)},
        contents_of(name, stored) + Message{"; go on with those steps, or use another ", Mention{"out"}});
}

void require_one_kind(const std::vector<std::vector<Record>>& stores, const std::vector<std::string>& names,
                      const Merge& request) {
    const std::vector<std::uint64_t> first = observed_steps(stores.front());
    for (std::size_t index = 1; index < stores.size(); ++index) {
        if (const std::vector<std::uint64_t> other = observed_steps(stores[index]); other != first) {
            throw InputError(contents_of(names.front(), first) + ", and " + contents_of(names[index], other) +
                             "; nothing was merged");
        }
    }
    if (kind_of(first) == ExperimentKind::curves)
        refuse_options_of_times(request.estimator, request.resolution, request.quantiles);
}

void refuse_options_of_times(std::optional<Estimator> estimator, std::optional<double> resolution,
                             const std::vector<double>& quantiles) {
    if (!quantiles.empty()) throw ParameterError({"quantiles"}, "are those of T, which `observe` does not measure");
    if (estimator == Estimator::controlled)
        throw ParameterError({"estimator", "controlled"}, "is for the mean of T, which `observe` does not measure");
    if (resolution) {
        throw ParameterError({"resolution", fmt::format("{}", *resolution)},
                             "is for the histogram of T, which `observe` does not measure");
    }
}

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

void require_no_loss(const std::vector<Record>& records, double resolution, const fs::path& folder) {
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
