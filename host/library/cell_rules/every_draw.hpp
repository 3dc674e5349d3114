#pragma once

#include <cstdint>
#include <vector>

#include "ringmarch/point.hpp"
#include "ringmarch/trial.hpp"

namespace ringmarch::detail {

/// Stands in for `CellDraws`, and goes through every way in which the draws of one step can fall.
class EveryDraw {
  public:
    /// The point must outlive it.
    explicit EveryDraw(const Point& point) : point_(&point) {}

    [[nodiscard]] bool stalls(Position locust) const { return draw(Kind::stall, locust, point_->r); }
    [[nodiscard]] bool clockwise_enters(Position aimed_at) const { return draw(Kind::march, aimed_at, fair); }
    [[nodiscard]] bool clockwise_wins(const Arena& /*arena*/, Position at) const {
        return draw(Kind::march, at, point_->clockwise_wins);
    }
    [[nodiscard]] bool backing_counts(const Arena& /*arena*/, Position at) const {
        return draw(Kind::backing, at, point_->backing);
    }
    [[nodiscard]] bool is_erratic(Position locust, int /*rank*/) const {
        return draw(Kind::erratic, locust, point_->p);
    }
    [[nodiscard]] bool is_willing(Position locust) const { return draw(Kind::willing, locust, point_->q); }
    [[nodiscard]] bool picks_up(Position locust) const { return draw(Kind::side, locust, fair); }
    [[nodiscard]] bool lower_mover_wins(Position aimed_at) const { return draw(Kind::side, aimed_at, fair); }
    [[nodiscard]] bool reverses(Position locust) const { return draw(Kind::reversal, locust, point_->reversal); }

    /// Of the way in which the step was just taken.
    [[nodiscard]] double chance() const {
        double all = 1;
        for (const Draw& made : made_) all *= made.holds ? made.chance : 1 - made.chance;
        return all;
    }

    /// Moves on to the next way, once the step has been taken in this one. False after the last.
    bool advance() {
        while (!made_.empty() && made_.back().holds) made_.pop_back();
        if (!made_.empty()) made_.back().holds = true;
        return !made_.empty();
    }

  private:
    enum class Kind : std::uint8_t { stall, march, backing, erratic, willing, side, reversal };

    struct Draw {
        Kind kind;
        Position cell;
        double chance;
        bool holds;
    };

    static constexpr double fair = 0.5;

    bool draw(Kind kind, Position cell, double chance) const {
        if (chance == 0 || chance == 1) return chance == 1;
        for (const Draw& made : made_) {
            if (made.kind == kind && made.cell.x == cell.x && made.cell.track == cell.track) return made.holds;
        }
        made_.push_back({kind, cell, chance, false});
        return false;
    }

    const Point* point_;
    mutable std::vector<Draw> made_;  ///< In the order that the step first asked for them.
};

}  // namespace ringmarch::detail
