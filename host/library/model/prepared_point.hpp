#pragma once

#include "ringmarch/estimator.hpp"
#include "ringmarch/point.hpp"
#include "schema/kinds.hpp"
#include "stream/plan.hpp"
#include "system/basics.hpp"

namespace ringmarch::detail {

// The laws of starts. At a density, each track holds at least two locusts.

/// Entry i is the chance, times 2^32, that the second locust is at x <= i + 1. Certain entries are left out.
std::vector<Word> second_locust_table(int length, double density);

/// The arena that every trial of a valid point starts from; nothing for a random start.
std::optional<Arena> fixed_start(const Point& point);

/// Whether a start can hold both headings.
bool can_start_opposed(const Point& point);

/// The chance that a locust of the start heads that way; for a fixed start, their share.
double start_share(const Point& point, Cell heading);

struct Moments {
    double mean;
    double variance;
};

/// Of the number of locusts in a start of a valid point.
Moments locust_moments(const Point& point);

/// An upper bound on the chance that a start has from `fewest` to `most` locusts.
double chance_of_locusts(const Point& point, int fewest, int most);

/// The mean of x (x - 1) ... (x - order + 1), for an order from 2, where x is the locusts on one track of a random
/// start.
double track_falling_moment(const Point& point, int order);

// Turns probabilities into the integer tables that decide draws. Only the basic floating-point operations
// are used: they round alike on every machine, where `log` and `exp` need not.

Chance make_chance(double probability);

/// For a probability above 0 and well below 1.
GapLaw make_gap_law(double probability);

/// The plan of a valid point under a seed, with the table that the plan points to.
class PreparedPoint : Pinned {
  public:
    /// `at` is as in `RunControl`.
    PreparedPoint(const Point& point, std::uint64_t seed, Estimator estimator = Estimator::plain,
                  std::span<const std::uint64_t> at = {});

    [[nodiscard]] const Plan& plan() const { return plan_; }

  private:
    void prepare_start(const Point& point);

    Plan plan_{};
    std::vector<Word> start_table_;
};

}  // namespace ringmarch::detail
