#pragma once

#include <map>
#include <string>
#include <vector>

#include "cell_rules/cell_rules.hpp"

namespace ringmarch {

/// The mean of T from a small layout, none of whose trials locks, by its Markov chain.
inline double exact_mean(const Point& point) {
    std::vector<std::string> states{std::get<Layout>(point.start).text};
    std::map<std::string, std::size_t> numbers{{states.front(), 0}};
    std::vector<std::map<std::size_t, double>> moves;
    while (moves.size() < states.size()) {
        const Arena arena = Arena::parse(states[moves.size()]);
        std::map<std::size_t, double>& chances = moves.emplace_back();
        detail::EveryDraw draws(point);
        for (bool has_more = true; has_more; has_more = draws.advance()) {
            Arena after = arena;
            StepReport report;
            detail::step_cells(after, draws, report);
            if (detail::judge_cells(point, after, 0)) continue;
            const auto [found, is_new] = numbers.emplace(after.text(), states.size());
            if (is_new) states.push_back(found->first);
            chances[found->second] += draws.chance();
        }
    }
    std::vector<double> means(states.size());
    for (double change = 1; change > 1e-13;) {
        change = 0;
        for (std::size_t state = 0; state < states.size(); ++state) {
            double mean = 1;
            for (const auto& [next, chance] : moves[state]) mean += chance * means[next];
            change = std::max(change, 1 - means[state] / mean);
            means[state] = mean;
        }
    }
    return means.front();
}

}  // namespace ringmarch
