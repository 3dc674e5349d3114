#include "fitting/allocation.hpp"

#include <Eigen/Core>
#include <cmath>

namespace ringmarch::detail {
namespace {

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

}  // namespace

// The multiplicative algorithm of optimal design, with Lagrange's multipliers as the concerns. At its fixed point, each
// offer that is bought brings its price, and only the estimates at the bound are of any concern.
std::vector<double> cheapest_weights(const std::vector<Offer>& offers, const std::vector<Noisy>& watched,
                                     double most_se) {
    constexpr int rounds = 300;
    constexpr double least_share = 0.02;
    constexpr double growth = 1.01;
    Purchase purchase(offers, watched, most_se);
    Eigen::VectorXd prices(offers.size());
    for (Eigen::Index index = 0; const Offer& offer : offers) prices[index++] = offer.price;
    Eigen::VectorXd weights = Eigen::VectorXd::Zero(prices.size());
    purchase.buy(weights);
    if (purchase.variances().maxCoeff() <= 1) return std::vector<double>(offers.size());

    const double even_weight = 1 / (most_se * most_se);
    weights.setConstant(even_weight);
    Eigen::VectorXd concerns = Eigen::VectorXd::Constant(std::ssize(watched), prices.mean() * even_weight);
    for (int round = 0; round < rounds; ++round) {
        purchase.buy(weights);
        concerns = concerns.cwiseProduct(purchase.variances()).cwiseMax(1e-12 * concerns.maxCoeff());
        const Eigen::VectorXd worth = purchase.benefits(concerns).cwiseQuotient(prices);
        weights = weights.cwiseProduct(worth.cwiseMax(1e-2).cwiseMin(1e2).cwiseSqrt()).cwiseMax(1e-12 * even_weight);
    }
    const double least_weight = least_share * std::min(even_weight, weights.maxCoeff());
    weights = (weights.array() < least_weight).select(0, weights);
    for (int round = 0; round < rounds; ++round) {
        purchase.buy(weights);
        if (purchase.variances().maxCoeff() <= 1) break;
        weights *= growth;
    }
    return {weights.data(), weights.data() + weights.size()};
}

}  // namespace ringmarch::detail
