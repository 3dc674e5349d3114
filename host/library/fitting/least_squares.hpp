#pragma once

/// Weighted least squares with Chebyshev polynomials on [-1, 1], of every degree at once.

#include <memory>

#include "system/basics.hpp"

namespace ringmarch::detail {

/// An estimate whose error is the sum of the `loads`, each times a standard normal number of its own. Estimates from
/// one fit share those numbers, so the product of their loads is their covariance.
struct Noisy {
    double value = 0;
    std::vector<double> loads{};

    [[nodiscard]] double covariance(const Noisy& other) const;
    [[nodiscard]] double se() const { return std::sqrt(covariance(*this)); }
};

/// A fitted polynomial, with its error.
struct Polynomial {
    std::vector<double> coefficients{};
    std::vector<double> root{};  ///< An upper triangle, column by column. Times its transpose, it is their covariance.

    [[nodiscard]] double value_at(double u) const;
    [[nodiscard]] Noisy at(double u) const;
    [[nodiscard]] Noisy slope_at(double u) const;
};

/// The QR factorisation for some places and their errors, which then serves any values there.
class LeastSquares {
  public:
    /// With `extra`, that column is fitted too, and only `chi_squares` may be used.
    LeastSquares(std::span<const double> places, std::span<const double> errors, int most_degree,
                 std::span<const double> extra = {});

    /// Less than was asked for, if wide gaps between the places would cost the higher degrees all their digits.
    [[nodiscard]] int most_degree() const { return most_degree_; }
    /// What is left by each degree from 0 to that.
    [[nodiscard]] std::vector<double> chi_squares(std::span<const double> values) const;
    [[nodiscard]] Polynomial solve(std::span<const double> values, int degree) const;

  private:
    struct Factors;

    std::shared_ptr<const Factors> factors_;
    int first_term_;
    int most_degree_ = 0;
};

// The cheapest measurements that bring a fit's error everywhere below a bound.

/// A place where the fitted function can be measured again.
struct Offer {
    Noisy fitted;
    double price = 0;  ///< Of a unit of weight there, which is one over a measurement's variance.
};

/// The weight to buy of each offer, so that no estimate among those `watched` has an error above `most_se`, as some
/// now do. The offers are in the order of their places. They must be enough to fix the fit alone, or this may fall
/// short.
std::vector<double> cheapest_weights(const std::vector<Offer>& offers, const std::vector<Noisy>& watched,
                                     double most_se);

}  // namespace ringmarch::detail
