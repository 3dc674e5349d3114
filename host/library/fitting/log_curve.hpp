#pragma once

/// What can be said of a whole fitted function at once: its band, and where its sign changes.
/// The logarithm of the mean as a polynomial, and whether the points bear it out. `docs/fitting.md` has the method.

#include <functional>
#include <string>
#include <vector>

#include "fitting/least_squares.hpp"
#include "fitting/samples.hpp"
#include "schema/parameters.hpp"

namespace ringmarch::detail {

/// Maps the values of a sweep onto u in [-1, 1], so that the mean is smooth in u. It goes by ln x, or from 0 by x.
/// A chance that stays below 1 is also stretched near there, where the mean can change as fast as 1 - x does.
class Coordinate {
  public:
    Coordinate(const Parameter& x, double low, double high);

    [[nodiscard]] double u_of(double x) const;
    /// Exact at the ends.
    [[nodiscard]] double x_of(double u) const;
    [[nodiscard]] double du_dx(double x) const;
    /// "ln n", say.
    [[nodiscard]] std::string name() const;

  private:
    [[nodiscard]] double stretched(double x) const;

    std::string_view symbol_;
    double low_;
    double high_;
    bool is_log_;
    bool stretches_one_;
    double middle_;
    double half_length_;
};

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
