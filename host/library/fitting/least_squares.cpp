#include "fitting/least_squares.hpp"

#include <Eigen/QR>
#include <cmath>

namespace ringmarch::detail {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// This leaves the fitted values an error of rounding far below that of any sweep.
constexpr double worst_condition = 1e10;

Eigen::Map<const VectorXd> as_vector(std::span<const double> values) { return {values.data(), std::ssize(values)}; }

/// By the recurrence that both kinds of Chebyshev polynomial obey.
void continue_terms(std::span<double> terms, double u) {
    for (std::size_t degree = 2; degree < terms.size(); ++degree)
        terms[degree] = 2 * u * terms[degree - 1] - terms[degree - 2];
}

std::vector<double> terms_at(double u, std::size_t count) {
    std::vector<double> terms(count, u);
    terms.front() = 1;
    continue_terms(terms, u);
    return terms;
}

/// The slope of the term of degree d is d times the polynomial of the second kind of degree d - 1.
std::vector<double> slopes_of_terms_at(double u, std::size_t count) {
    std::vector<double> slopes(count, 1);
    slopes.front() = 0;
    continue_terms(slopes, u);
    for (std::size_t degree = 0; degree < count; ++degree) slopes[degree] *= static_cast<double>(degree);
    return slopes;
}

Noisy combination(const Polynomial& polynomial, std::vector<double> terms) {
    const Index count = std::ssize(terms);
    const Eigen::Map<const MatrixXd> root(polynomial.root.data(), count, count);
    const double value = as_vector(polynomial.coefficients).dot(as_vector(terms));
    // From the last, since each load needs only the terms up to its own.
    for (Index load = count - 1; load >= 0; --load)
        terms[load] = root.col(load).head(load + 1).dot(as_vector(terms).head(load + 1));
    return {value, std::move(terms)};
}

}  // namespace

double Noisy::covariance(const Noisy& other) const { return as_vector(loads).dot(as_vector(other.loads)); }
double Noisy::se() const { return std::sqrt(covariance(*this)); }

double Polynomial::value_at(double u) const {
    return as_vector(coefficients).dot(as_vector(terms_at(u, coefficients.size())));
}
Noisy Polynomial::at(double u) const { return combination(*this, terms_at(u, coefficients.size())); }
Noisy Polynomial::slope_at(double u) const { return combination(*this, slopes_of_terms_at(u, coefficients.size())); }

struct LeastSquares::Factors {
    VectorXd weights;
    Eigen::HouseholderQR<MatrixXd> qr;
    MatrixXd inverse_r;

    /// Qᵀy, as far as the first `columns` need it.
    [[nodiscard]] VectorXd rotated(std::span<const double> values, Index columns) const {
        VectorXd weighted = as_vector(values).cwiseProduct(weights);
        weighted.applyOnTheLeft(qr.householderQ().setLength(columns).adjoint());
        return weighted;
    }
};

LeastSquares::LeastSquares(std::span<const double> places, std::span<const double> errors, int most_degree,
                           std::span<const double> extra)
    : first_term_(extra.empty() ? 0 : 1) {
    const auto factors = std::make_shared<Factors>();
    factors_ = factors;
    factors->weights = as_vector(errors).cwiseInverse();
    const Index terms = most_degree + 1;
    const Index columns = first_term_ + terms;
    MatrixXd design(places.size(), columns);
    if (!extra.empty()) design.col(0) = as_vector(extra).cwiseProduct(factors->weights);
    for (Index row = 0; row < design.rows(); ++row)
        design.row(row).tail(terms) = factors->weights[row] * as_vector(terms_at(places[row], terms));
    const auto r = factors->qr.compute(design).matrixQR().topRows(columns);

    factors->inverse_r = MatrixXd::Identity(columns, columns);
    for (Index column = 0; column < columns; ++column) {
        auto inverse = factors->inverse_r.col(column).head(column + 1);
        r.topLeftCorner(column + 1, column + 1).triangularView<Eigen::Upper>().solveInPlace(inverse);
        const bool is_sound = inverse.norm() * std::abs(r(0, 0)) < worst_condition;
        if (!is_sound) break;
        most_degree_ = std::max(static_cast<int>(column) - first_term_, 0);
    }
}

std::vector<double> LeastSquares::chi_squares(std::span<const double> values) const {
    const Index columns = first_term_ + most_degree_ + 1;
    const VectorXd rotated = factors_->rotated(values, columns);
    std::vector<double> left(most_degree_ + 1, rotated.tail(rotated.size() - columns).squaredNorm());
    for (int degree = most_degree_; degree > 0; --degree)
        left[degree - 1] = left[degree] + std::pow(rotated[first_term_ + degree], 2);
    return left;
}

Polynomial LeastSquares::solve(std::span<const double> values, int degree) const {
    const Index terms = degree + 1;
    VectorXd coefficients = factors_->rotated(values, terms).head(terms);
    factors_->qr.matrixQR().topLeftCorner(terms, terms).triangularView<Eigen::Upper>().solveInPlace(coefficients);
    const MatrixXd root = factors_->inverse_r.topLeftCorner(terms, terms);
    return {{coefficients.data(), coefficients.data() + terms}, {root.data(), root.data() + root.size()}};
}

}  // namespace ringmarch::detail
