#include "fitting/least_squares.hpp"

#include <Eigen/Core>
#include <Eigen/QR>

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

/// In the fit's loads, what is known so far is the identity matrix, and each measurement adds to that.
class Purchase {
  public:
    Purchase(const std::vector<Offer>& offers, const std::vector<Noisy>& watched, double most_se)
        : offered_(watched.front().loads.size(), offers.size()), watched_(offered_.rows(), watched.size()) {
        const auto loads_of = [](const Noisy& one) {
            return Eigen::Map<const Eigen::VectorXd>(one.loads.data(), std::ssize(one.loads));
        };
        for (Eigen::Index index = 0; const Offer& offer : offers) offered_.col(index++) = loads_of(offer.fitted);
        for (Eigen::Index index = 0; const Noisy& one : watched) watched_.col(index++) = loads_of(one) / most_se;
    }

    /// Updates the covariance by one measurement at a time, in Potter's form, which keeps to its square root.
    void buy(const Eigen::VectorXd& weights) {
        Eigen::MatrixXd root = Eigen::MatrixXd::Identity(offered_.rows(), offered_.rows());
        for (Eigen::Index offer = 0; offer < weights.size(); ++offer) {
            if (weights[offer] == 0) continue;
            const Eigen::VectorXd loads = root.lazyProduct(offered_.col(offer));
            const double gain = 1 + weights[offer] * loads.squaredNorm();
            const Eigen::RowVectorXd along = loads.transpose().lazyProduct(root);
            root -= (weights[offer] / (gain + std::sqrt(gain)) * loads).lazyProduct(along);
        }
        offered_after_ = root.lazyProduct(offered_);
        watched_after_ = root.lazyProduct(watched_);
    }

    /// Of each watched estimate, as a share of the most allowed.
    [[nodiscard]] Eigen::VectorXd variances() const { return watched_after_.colwise().squaredNorm(); }

    /// How fast each offer would lower the sum of those, each times its concern.
    [[nodiscard]] Eigen::VectorXd benefits(const Eigen::VectorXd& concerns) const {
        const Eigen::MatrixXd scaled = watched_after_ * concerns.asDiagonal();
        const Eigen::MatrixXd concerned = scaled.lazyProduct(watched_after_.transpose());
        const Eigen::MatrixXd pulled = concerned.lazyProduct(offered_after_);
        return pulled.cwiseProduct(offered_after_).colwise().sum();
    }

  private:
    Eigen::MatrixXd offered_;
    Eigen::MatrixXd watched_;
    Eigen::MatrixXd offered_after_;
    Eigen::MatrixXd watched_after_;
};

/// A column for each bundle of offers, which are bought together: each end alone, and the neighbours of every offer.
/// Single offers would go to as few places as the fit has terms, and leave gaps once more trials raise its degree.
Eigen::MatrixXd bundles_of(Eigen::Index offers, Eigen::Index terms) {
    const Eigen::Index reach = (offers + terms) / (2 * terms);
    Eigen::MatrixXd bundles = Eigen::MatrixXd::Zero(offers, offers);
    for (Eigen::Index middle = 0; middle < offers; ++middle) {
        const Eigen::Index own_reach = middle == 0 || middle == offers - 1 ? 0 : reach;
        const Eigen::Index first = std::max<Eigen::Index>(middle - own_reach, 0);
        const Eigen::Index count = std::min(middle + own_reach + 1, offers) - first;
        bundles.col(middle).segment(first, count).setConstant(1 / static_cast<double>(count));
    }
    return bundles;
}

}  // namespace

double Noisy::covariance(const Noisy& other) const { return as_vector(loads).dot(as_vector(other.loads)); }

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

// The multiplicative algorithm of optimal design, with Lagrange's multipliers as the concerns. At its fixed point, each
// bundle that is bought brings its price, and only the estimates at the bound are of any concern.
std::vector<double> cheapest_weights(const std::vector<Offer>& offers, const std::vector<Noisy>& watched,
                                     double most_se) {
    constexpr int rounds = 300;
    constexpr double least_share = 0.02;
    constexpr double growth = 1.01;
    Purchase purchase(offers, watched, most_se);
    const Eigen::MatrixXd bundles = bundles_of(std::ssize(offers), std::ssize(watched.front().loads));
    Eigen::VectorXd offer_prices(offers.size());
    for (Eigen::Index index = 0; const Offer& offer : offers) offer_prices[index++] = offer.price;
    const Eigen::VectorXd prices = bundles.transpose().lazyProduct(offer_prices);
    const double even_weight = 1 / (most_se * most_se);
    Eigen::VectorXd bought = Eigen::VectorXd::Constant(prices.size(), even_weight);
    Eigen::VectorXd concerns = Eigen::VectorXd::Constant(std::ssize(watched), prices.mean() * even_weight);
    for (int round = 0; round < rounds; ++round) {
        purchase.buy(bundles.lazyProduct(bought));
        concerns = concerns.cwiseProduct(purchase.variances()).cwiseMax(1e-12 * concerns.maxCoeff());
        const Eigen::VectorXd worth =
            bundles.transpose().lazyProduct(purchase.benefits(concerns)).cwiseQuotient(prices);
        bought = bought.cwiseProduct(worth.cwiseMax(1e-2).cwiseMin(1e2).cwiseSqrt()).cwiseMax(1e-12 * even_weight);
    }
    const double least_bought = least_share * std::min(even_weight, bought.maxCoeff());
    bought = (bought.array() < least_bought).select(0, bought);
    Eigen::VectorXd weights = bundles.lazyProduct(bought);
    for (int round = 0; round < rounds; ++round) {
        purchase.buy(weights);
        if (purchase.variances().maxCoeff() <= 1) break;
        weights *= growth;
    }
    return {weights.data(), weights.data() + weights.size()};
}

}  // namespace ringmarch::detail
