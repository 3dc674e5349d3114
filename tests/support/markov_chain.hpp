#pragma once

#include <map>
#include <string>
#include <vector>

#include "cell_rules/cell_rules.hpp"

namespace ringmarch {

/// The mean of T over the trials that finish, by the Markov chain of a small arena. `starts` has the layouts that a
/// trial can begin with, and their weights.
inline double exact_mean(const Point& point, const std::map<std::string, double>& starts) {
    std::vector<std::string> states;
    std::map<std::string, std::size_t> numbers;
    const auto number_of = [&](const std::string& state) {
        const auto [found, is_new] = numbers.emplace(state, states.size());
        if (is_new) states.push_back(state);
        return found->second;
    };
    for (const auto& [layout, weight] : starts) number_of(layout);
    std::vector<std::map<std::size_t, double>> moves;
    std::vector<double> finishing;  // The chance of that, from each state.
    while (moves.size() < states.size()) {
        const Arena arena = Arena::parse(states[moves.size()]);
        const std::optional<TrialResult> ending = detail::judge_cells(point, arena, 0);
        finishing.push_back(ending && ending->outcome == Outcome::finished ? 1 : 0);
        std::map<std::size_t, double>& chances = moves.emplace_back();
        detail::EveryDraw draws(point);
        for (bool has_more = !ending; has_more; has_more = draws.advance()) {
            Arena after = arena;
            StepReport report;
            detail::step_cells(point, after, draws, report);
            chances[number_of(after.text())] += draws.chance();
        }
    }
    std::vector<double> times(states.size());  // The mean of T, counting 0 for a trial that does not finish.
    for (double change = 1; change > 1e-13;) {
        change = 0;
        for (std::size_t state = 0; state < states.size(); ++state) {
            if (moves[state].empty()) continue;
            double finishes = 0;
            double time = 0;
            for (const auto& [next, chance] : moves[state]) {
                finishes += chance * finishing[next];
                time += chance * (times[next] + finishing[next]);
            }
            if (time > 0) change = std::max(change, 1 - times[state] / time);
            finishing[state] = finishes;
            times[state] = time;
        }
    }
    double time = 0;
    double finishes = 0;
    for (const auto& [layout, weight] : starts) {
        time += weight * times[numbers[layout]];
        finishes += weight * finishing[numbers[layout]];
    }
    return time / finishes;
}

inline double exact_mean(const Point& point) { return exact_mean(point, {{std::get<Layout>(point.start).text, 1}}); }

}  // namespace ringmarch
