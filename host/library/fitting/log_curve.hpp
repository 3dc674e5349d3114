#pragma once

/// The logarithm of the mean as a polynomial, and whether the points bear it out. `docs/fitting.md` has the method.

#include "fitting/coordinate.hpp"
#include "fitting/least_squares.hpp"
#include "fitting/sample.hpp"

namespace ringmarch::detail {

/// With fewer, nothing would be left to test even a cubic by.
inline constexpr std::size_t fewest_fitted_points = 5;

struct LogCurve {
    Coordinate coordinate;
    Polynomial polynomial;

    [[nodiscard]] int degree() const { return static_cast<int>(polynomial.coefficients.size()) - 1; }
    [[nodiscard]] Noisy at(double x) const { return polynomial.at(coordinate.u_of(x)); }
};

struct TestedCurve {
    LogCurve curve;
    std::vector<double> residuals{};  ///< Of each sample, in its standard errors.
    std::vector<double> misses{};     ///< The same against a curve through all the others, unless it is smooth.
    double chi_square = 0;
    std::size_t dof = 0;
    bool is_smooth = true;
    bool is_staircase = false;  ///< It is not smooth by the model, whatever its points say.
    bool has_margin = true;     ///< Whether the points allowed the degree that makes its bias small.
    double widening = 1;        ///< Of its errors, if not.
};

/// Through samples that have been pooled, of `fewest_fitted_points` values or more.
TestedCurve fit_log_curve(const Samples& samples, const Parameter& x);

/// Whether the same samples, along n, lie higher for one parity than for the other.
bool do_parities_differ(const Samples& samples);

}  // namespace ringmarch::detail
