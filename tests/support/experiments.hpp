#pragma once

#include "support/engines.hpp"

namespace ringmarch {

/// Four quick points. On two CPU threads, so that how much is under way at once does not depend on the machine.
inline Experiment small_experiment(std::optional<std::uint64_t> trials) {
    return {.points = points_of({.n = {7}, .k = {3}, .q = {0, 1}, .p = {0.3, 0.1}}),
            .trials = trials,
            .hardware = {.backend = Backend::cpu, .threads = 2}};
}

inline Experiment endless_experiment() { return small_experiment(max_trials); }

/// Every number of the results.
inline std::string numbers_of(const Results& results) {
    std::string text;
    write_summary_csv(results, [&](std::string_view part) { text += part; });
    write_histograms_csv(results, [&](std::string_view part) { text += part; });
    return text;
}

inline std::uint64_t trials_in(const Results& results) {
    std::uint64_t trials = 0;
    for (const PointResult& point : results.points) trials += point.tally.trials();
    return trials;
}

inline std::vector<Warning::Kind> kinds_in(const Results& results) {
    std::vector<Warning::Kind> kinds;
    kinds.reserve(results.warnings.size());
    for (const Warning& warning : results.warnings) kinds.push_back(warning.kind);
    return kinds;
}

inline Hooks cancelling_once_some_are_done(std::atomic<bool>& cancel) {
    return {.on_progress = [&cancel](const Progress& progress) { cancel = progress.trials_done > 0; },
            .cancel = &cancel};
}

/// Matches a call that throws a `ParameterError` about `parameter`, and names no flag.
inline auto refuses_parameter(const std::string& parameter) {
    return testing::Throws<ParameterError>(
        testing::AllOf(testing::Property(&ParameterError::subject, testing::Field(&Mention::parameter, parameter)),
                       testing::Property(&std::exception::what, testing::Not(testing::HasSubstr("--")))));
}

}  // namespace ringmarch
