#include "fitting/allocation.hpp"

#include <Eigen/Core>
#include <algorithm>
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
