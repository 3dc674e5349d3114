#pragma once

/// The kinds of experiment, goal, observable and start.

#include "ringmarch/experiment.hpp"
#include "ringmarch/observables.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

// What an experiment measures. The public structs show it only by whether they have steps in `at`.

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

/// As it was asked for, or to find the points that differ only in their step limits.
inline Point without_limit(Point point) {
    point.max_steps = 0;
    return point;
}

/// In the order of `Goal`.
inline constexpr auto goal_names =
    std::to_array<std::string_view>({"local", "global", "clockwise", "counterclockwise"});

constexpr bool names_a_heading(Goal goal) { return goal == Goal::clockwise || goal == Goal::counterclockwise; }

/// The fraction that a quorum stands for. Sums of doubles make 0.6000000000000001, which would need a locust more.
inline double meant_quorum(double quorum) {
    constexpr int largest_denominator = 1000;
    for (int denominator = 1; denominator <= largest_denominator; ++denominator) {
        const double fraction = std::round(quorum * denominator) / denominator;
        if (std::abs(fraction - quorum) <= 1e-12) return fraction;
    }
    return quorum;
}

/// One point with these makes the global goal the default of its whole sweep or table.
inline bool suggests_global_goal(double p, double quorum) { return p > 0 || meant_quorum(quorum) < 1; }

/// In the order of `all_observables`.
inline std::vector<std::string_view> observable_names() {
    return mapped(all_observables, [](Observable one) { return name_of(one); });
}

inline std::optional<Observable> observable_named(std::string_view name) {
    const auto* found = std::ranges::find(all_observables, name, [](Observable one) { return name_of(one); });
    return found != all_observables.end() ? std::optional(*found) : std::nullopt;
}

template <class... Cases>
struct StartCases : Cases... {
    using Cases::operator()...;
};

/// Calls the one of `cases` that takes this kind of start. It fails to compile unless every kind has one, so name the
/// kinds and take none as `auto`.
template <class... Cases>
auto match_start(const Start& start, Cases... cases) {
    return std::visit(StartCases<Cases...>{cases...}, start);
}

inline bool has_random_start(const Point& point) {
    return match_start(
        point.start, [](const Density&) { return true; }, [](const Locusts&) { return true; },
        [](const TwoSegments&) { return false; }, [](const Layout&) { return false; });
}

}  // namespace ringmarch::detail
