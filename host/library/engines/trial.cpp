#include "cell_rules/cell_rules.hpp"
#include "engines/cpu/cpu_engine.hpp"
#include "engines/fleet.hpp"

namespace ringmarch {

struct Trial::State {
    State(const Point& valid_point, std::uint64_t seed, std::uint64_t index, std::uint64_t skip)
        : point(valid_point),
          prepared(point, seed),
          now(skip == 0 ? detail::Snapshot{detail::draw_start(prepared.plan(), index), {}}
                        : detail::fast_forward(prepared.plan(), index, skip)),
          draws(prepared.plan(), index, now.arena.locusts()) {}

    /// A pilot waits until the trial has reached the formula's limit, which few do. Returns whether it may go on.
    bool raise_limit() {
        if (point.max_steps != 0 || now.result.steps != prepared.plan().max_steps) return false;
        point = detail::with_step_limit(point);
        return point.max_steps > now.result.steps;
    }

    Point point;
    detail::PreparedPoint prepared;
    detail::Snapshot now;
    detail::CellDraws draws;
    StepReport report;
};

Trial::Trial(const Point& point, std::uint64_t seed, std::uint64_t index, std::uint64_t skip) {
    validate(point);
    if (index >= max_trials) throw detail::bad_input("trial {}: must be below the limit of 2^48", index);
    state_ = std::make_unique<State>(point, seed, index, skip);
    if (state_->raise_limit()) state_ = std::make_unique<State>(state_->point, seed, index, skip);
}

Trial::Trial(Trial&&) noexcept = default;
Trial& Trial::operator=(Trial&&) noexcept = default;
Trial::~Trial() = default;

const Arena& Trial::arena() const { return state_->now.arena; }
std::uint64_t Trial::steps() const { return state_->now.result.steps; }
std::optional<TrialResult> Trial::result() const { return detail::judge_cells(state_->point, arena(), steps()); }

const StepReport& Trial::step() {
    state_->draws.begin_step(state_->now.result.steps++);
    detail::step_cells(state_->point, state_->now.arena, state_->draws, state_->report);
    state_->raise_limit();
    return state_->report;
}

const StepReport& Trial::step(const Willing& willing) {
    const auto fits = [&](const std::vector<bool>& track) { return std::ssize(track) == arena().length(); };
    if (std::ssize(willing) != arena().tracks() || !std::ranges::all_of(willing, fits)) {
        throw ParameterError({"willing"},
                             fmt::format("must be k by n: {} tracks of {} cells", arena().tracks(), arena().length()));
    }
    state_->draws.begin_steered_step(state_->now.result.steps++);
    detail::step_cells(state_->point, state_->now.arena, state_->draws, state_->report, &willing);
    state_->raise_limit();
    return state_->report;
}

}  // namespace ringmarch
