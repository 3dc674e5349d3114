#pragma once

/// What can be said of a whole fitted function at once: its band, and where its sign changes.

#include <functional>
#include <vector>

#include "fitting/least_squares.hpp"

namespace ringmarch::detail {

/// The half-width of an interval at one place, in standard errors.
double normal_factor(double confidence);

/// Places in [-1, 1], close enough to follow any polynomial of this degree. They crowd at the ends, as its zeros do.
std::vector<double> nodes_for(int degree);

/// From `low` to `high` the function may be 0.
struct SignChange {
    double at = 0;
    double low = 0;
    double high = 0;
    bool rises = false;
};

class Band {
  public:
    using Function = std::function<Noisy(double)>;

    /// Over ascending places, which must be close enough to follow the function.
    Band(Function function, std::vector<double> places, double confidence);

    /// Its half-width in standard errors, which holds at all places at once.
    [[nodiscard]] double factor() const { return factor_; }
    /// One between each two stretches in which the band lies on opposite sides of 0.
    [[nodiscard]] std::vector<SignChange> sign_changes() const;

  private:
    [[nodiscard]] SignChange change_between(std::size_t first, std::size_t last) const;
    /// Where the function passes this many standard errors, between a place and the next.
    [[nodiscard]] double passing(double score, std::size_t place) const;

    Function function_;
    std::vector<double> places_;
    std::vector<double> scores_;  ///< The function in standard errors, at each place.
    double confidence_;
    double factor_ = 0;
};

}  // namespace ringmarch::detail
