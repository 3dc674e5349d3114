#pragma once

#include <cstdint>
#include <vector>

#include "ringmarch/trial.hpp"
#include "stream/plan.hpp"

namespace ringmarch::detail {

/// A trial's controls, counted cell by cell, to be read beside `docs/statistics.md`.
class CellControls {
  public:
    CellControls(const Plan& plan, const Arena& start);

    /// `arena` is the state after the step.
    void add_step(const std::vector<Conflict>& conflicts, const Arena& arena);
    [[nodiscard]] std::vector<std::int64_t> row(const TrialResult& result) const;

  private:
    struct Headings {
        std::int64_t cw = 0;
        std::int64_t ccw = 0;
    };

    static std::vector<Headings> headings_by_track(const Arena& arena);
    static std::int64_t lead_of(const std::vector<Headings>& tracks);
    void add_global_terms(const std::vector<std::int64_t>& swings);
    void add_local_terms(const std::vector<std::int64_t>& swings);

    const Plan& plan_;
    std::vector<Headings> start_;
    std::vector<Headings> now_;
    std::int64_t locusts_;
    std::int64_t per_locust_;
    std::int64_t conflicts_ = 0;
    std::int64_t tracks_ = 0;
    std::int64_t steep_ = 0;
    std::int64_t tilt_ = 0;
    std::int64_t staked_ = 0;
};

}  // namespace ringmarch::detail
