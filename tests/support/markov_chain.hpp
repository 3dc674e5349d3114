#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "cell_rules/cell_rules.hpp"

namespace ringmarch {

/// Layouts that a trial can begin with, and weights in proportion to their chances.
using Starts = std::map<std::string, double>;

/// Every arena of the point's start.
inline Starts law_of_start(const Point& point) {
    if (const auto* layout = std::get_if<Layout>(&point.start)) return {{layout->text, 1}};
    const auto* density = std::get_if<Density>(&point.start);
    const double occupied = density != nullptr ? density->chance : 0.5;
    const std::array weights{(1 - point.start_clockwise) * occupied, 1 - occupied, point.start_clockwise * occupied};
    Starts law;
    for (int code = 0; code < std::pow(3, point.n * point.k); ++code) {
        Arena arena(point.n, point.k);
        double weight = 1;
        std::vector<int> by_track(point.k);
        for (int cell = 0, digits = code; cell < point.n * point.k; ++cell, digits /= 3) {
            arena.set(cell % point.n, cell / point.n, static_cast<Cell>(digits % 3 - 1));
            weight *= weights[digits % 3];
            by_track[cell / point.n] += digits % 3 != 1;
        }
        const bool fits = density != nullptr ? std::ranges::min(by_track) >= std::min(2, point.n)
                                             : arena.locusts() == fixed_locusts(point);
        if (fits && weight > 0) law[arena.text()] = weight;
    }
    return law;
}

/// The Markov chain of a small arena, solved exactly.
class MarkovChain {
  public:
    struct State {
        std::string layout;
        std::optional<Outcome> ending{};
        bool is_dead_end = false;  ///< It has not ended, and no step ever leads to an ending.
        double weight = 0;         ///< As a start.
        double finishes = 0;       ///< The chance of that.
        double time = 0;           ///< The mean of T, counting 0 for a trial that does not finish.
        double visits = 0;         ///< How often a trial is there, on average, times the sum of the weights.
    };

    explicit MarkovChain(const Point& point) : point_(point), steady_(point) {
        steady_.reversal = 0;
        for (const auto& [layout, weight] : law_of_start(point)) {
            const std::size_t start = number_of(Arena::parse(layout));
            states_[start].weight += weight;
        }
        while (moves_.size() < states_.size()) moves_.push_back(moves_from(moves_.size()));
        mark_dead_ends();
        factorise();
        for (State& state : states_) state.finishes = state.ending == Outcome::finished ? 1 : 0;
        sum_over_visits(&State::finishes);
        for (State& state : states_) state.time = state.ending ? 0 : state.finishes;
        sum_over_visits(&State::time);
        count_visits();
    }

    [[nodiscard]] const std::vector<State>& states() const { return states_; }

    /// Of T over the trials that finish.
    [[nodiscard]] double mean() const { return averaged(&State::time) / averaged(&State::finishes); }
    [[nodiscard]] double finishing_share() const { return averaged(&State::finishes); }

  private:
    using Moves = std::map<std::size_t, double>;

    [[nodiscard]] double averaged(double State::* figure) const {
        double sum = 0;
        double weights = 0;
        for (const State& state : states_) {
            sum += state.weight * state.*figure;
            weights += state.weight;
        }
        return sum / weights;
    }

    /// Arenas that differ by a turn of the ring, or by standing upside down, are one state.
    std::size_t number_of(const Arena& arena) {
        const auto [found, is_new] = numbers_.emplace(arena.text(), states_.size());
        if (!is_new) return found->second;
        const std::optional<TrialResult> result = detail::judge_cells(point_, arena, 0);
        states_.push_back({arena.text(), result ? std::optional(result->outcome) : std::nullopt});
        for (int twin = 0; twin < 2 * point_.n; ++twin) {
            Arena moved = arena;
            for (int cell = 0; cell < point_.n * point_.k; ++cell) {
                const int track = cell / point_.n;
                moved.set(cell + twin / 2, twin % 2 == 0 ? track : point_.k - 1 - track, arena.at(cell, track));
            }
            numbers_.emplace(moved.text(), found->second);
        }
        return found->second;
    }

    Moves moves_from(std::size_t state) {
        if (states_[state].ending) return {};
        const Arena arena = Arena::parse(states_[state].layout);
        Moves moves;
        StepReport report;
        detail::EveryDraw draws(steady_);
        for (bool has_more = true; has_more; has_more = draws.advance()) {
            Arena after = arena;
            detail::step_cells(steady_, after, draws, report);
            moves[number_of(after)] += draws.chance();
        }
        return point_.reversal > 0 ? after_reversals(moves) : moves;
    }

    /// Apart from the other draws, whose ways they would multiply.
    Moves after_reversals(const Moves& before) {
        Moves moves;
        for (const auto& [state, chance] : before) {
            const auto [turns, is_new] = reversals_.try_emplace(state);
            if (is_new) add_reversals(turns->second, states_[state].layout, 0, 1);
            for (const auto& [next, own] : turns->second) moves[next] += chance * own;
        }
        return moves;
    }

    void add_reversals(Moves& moves, std::string layout, std::size_t from, double chance) {
        const std::size_t locust = layout.find_first_of("<>", from);
        if (locust == std::string::npos) {
            moves[number_of(Arena::parse(layout))] += chance;
            return;
        }
        add_reversals(moves, layout, locust + 1, chance * (1 - point_.reversal));
        layout[locust] = layout[locust] == '>' ? '<' : '>';
        add_reversals(moves, layout, locust + 1, chance * point_.reversal);
    }

    void mark_dead_ends() {
        for (State& state : states_) state.is_dead_end = !state.ending;
        const auto leads_on = [&](const auto& move) { return !states_[move.first].is_dead_end; };
        for (bool has_changed = true; std::exchange(has_changed, false);) {
            for (std::size_t state = 0; state < states_.size(); ++state) {
                if (!states_[state].is_dead_end || std::ranges::none_of(moves_[state], leads_on)) continue;
                states_[state].is_dead_end = false;
                has_changed = true;
            }
        }
    }

    /// By the elimination of Grassmann, Taksar and Heyman. It never subtracts, so a trap of any length costs no digit.
    void factorise() {
        const std::size_t size = states_.size();
        rows_.assign(size, std::vector<double>(size));
        std::vector<double> leaves(size);
        for (std::size_t state = 0; state < size; ++state) {
            std::vector<double>& row = rows_[state];
            if (states_[state].is_dead_end) moves_[state] = {};
            for (const auto& [next, chance] : moves_[state]) row[next] = chance;
            leaves[state] = moves_[state].empty() ? 1 : 0;
            for (std::size_t earlier = 0; earlier < state; ++earlier) {
                if (row[earlier] == 0) continue;
                const double visits = row[earlier] /= rows_[earlier][earlier];
                leaves[state] += visits * leaves[earlier];
                for (std::size_t next = earlier + 1; next < size; ++next) row[next] += visits * rows_[earlier][next];
            }
            row[state] = leaves[state];
            for (std::size_t next = state + 1; next < size; ++next) row[state] += row[next];
        }
    }

    /// Turns each state's own figure into the mean sum of the figures of all that a trial visits from there.
    void sum_over_visits(double State::* sum) {
        for (std::size_t state = 0; state < states_.size(); ++state) {
            for (std::size_t earlier = 0; earlier < state; ++earlier)
                states_[state].*sum += rows_[state][earlier] * states_[earlier].*sum;
        }
        for (std::size_t state = states_.size(); state-- > 0;) {
            for (std::size_t next = state + 1; next < states_.size(); ++next)
                states_[state].*sum += rows_[state][next] * states_[next].*sum;
            states_[state].*sum /= rows_[state][state];
        }
    }

    void count_visits() {
        for (std::size_t state = 0; state < states_.size(); ++state) {
            double& visits = states_[state].visits = states_[state].weight;
            for (std::size_t earlier = 0; earlier < state; ++earlier)
                visits += states_[earlier].visits * rows_[earlier][state];
            visits /= rows_[state][state];
        }
        for (std::size_t state = states_.size(); state-- > 0;) {
            for (std::size_t later = state + 1; later < states_.size(); ++later)
                states_[state].visits += states_[later].visits * rows_[later][state];
        }
    }

    Point point_;
    Point steady_;  ///< Without reversals.
    std::vector<State> states_;
    std::map<std::string, std::size_t> numbers_;
    std::vector<Moves> moves_;
    std::map<std::size_t, Moves> reversals_;
    std::vector<std::vector<double>> rows_;  ///< Both triangular factors, with the pivots on the diagonal.
};

inline double exact_mean(const Point& point) { return MarkovChain(point).mean(); }

}  // namespace ringmarch
