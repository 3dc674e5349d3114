#pragma once

/// What an experiment measures. The public structs show it only by whether they have steps in `at`.

#include <cstdint>
#include <span>
#include <utility>

#include "ringmarch/experiment.hpp"

namespace ringmarch::detail {

enum class ExperimentKind : std::uint8_t {
    times,   ///< The stopping times of `run`.
    curves,  ///< The observables of `observe`, at given steps.
};

inline ExperimentKind kind_of(std::span<const std::uint64_t> at) {
    return at.empty() ? ExperimentKind::times : ExperimentKind::curves;
}
inline ExperimentKind kind_of(const Experiment& experiment) { return kind_of(experiment.at); }
inline ExperimentKind kind_of(const Results& results) { return kind_of(results.at); }
inline ExperimentKind kind_of(const RunControl& control) { return kind_of(control.at); }
inline ExperimentKind kind_of(const Tally& tally) { return kind_of(tally.observed.at); }

/// One of two values or functions. A third kind would add an argument, so that no caller could pass it over.
template <class Value>
Value by_kind(ExperimentKind kind, Value for_times, Value for_curves) {
    return kind == ExperimentKind::times ? std::move(for_times) : std::move(for_curves);
}

}  // namespace ringmarch::detail
