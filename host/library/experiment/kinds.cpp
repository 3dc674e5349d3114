#include "experiment/kinds.hpp"

#include <fmt/format.h>

#include "model/observed_steps.hpp"

namespace ringmarch::detail {
namespace {

Message contents_of(const std::string& name, const std::vector<std::uint64_t>& at) {
    if (kind_of(at) == ExperimentKind::times) return name + " holds the stopping times of `run`";
    return {name + " holds what `observe` read with ", Mention{"at", steps_text(at)}};
}

}  // namespace

std::vector<std::uint64_t> observed_steps(const std::vector<Record>& records) {
    return records.empty() ? std::vector<std::uint64_t>{} : records.front().tally.observed.at;
}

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

}  // namespace ringmarch::detail
