#include "fitting/band.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>
#include <utility>

namespace ringmarch::detail {
namespace {

/// Where `is_before` stops holding.
template <class Test>
double bisect(double before, double after, const Test& is_before) {
    constexpr int halvings = 40;
    for (int halving = 0; halving < halvings; ++halving) {
        const double middle = (before + after) / 2;
        (is_before(middle) ? before : after) = middle;
    }
    return (before + after) / 2;
}

/// Hotelling's tube formula. Scaled to unit length, the loads trace a path on a sphere. Its length bounds the chance
/// that the error passes c standard errors anywhere, and at usual confidences the bound is all but exact.
double tube_factor(double length, double confidence) {
    constexpr double widest = 12;
    return bisect(0, widest, [&](double c) {
        return std::erfc(c / std::numbers::sqrt2) + length / std::numbers::pi * std::exp(-c * c / 2) > 1 - confidence;
    });
}

}  // namespace

double normal_factor(double confidence) { return tube_factor(0, confidence); }

std::vector<double> nodes_for(int degree) {
    const int steps = 8 * (degree + 1);
    std::vector<double> nodes(steps + 1);
    for (int step = 0; step <= steps; ++step) nodes[step] = -std::cos(std::numbers::pi * step / steps);
    return nodes;
}

Band::Band(Function function, std::vector<double> places, double confidence)
    : function_(std::move(function)), places_(std::move(places)), confidence_(confidence) {
    double length = 0;
    Noisy last;
    scores_.reserve(places_.size());
    for (const double place : places_) {
        Noisy here = function_(place);
        const double se = here.se();
        if (!scores_.empty()) length += std::acos(std::clamp(here.covariance(last) / (se * last.se()), -1.0, 1.0));
        scores_.push_back(here.value / se);
        last = std::move(here);
    }
    factor_ = tube_factor(length, confidence);
}

std::vector<SignChange> Band::sign_changes() const {
    std::vector<SignChange> changes;
    std::optional<std::size_t> last_sure;
    for (std::size_t place = 0; place < places_.size(); ++place) {
        if (std::abs(scores_[place]) <= factor_) continue;
        if (last_sure && scores_[*last_sure] * scores_[place] < 0) changes.push_back(change_between(*last_sure, place));
        last_sure = place;
    }
    return changes;
}

SignChange Band::change_between(std::size_t first, std::size_t last) const {
    const double sign = scores_[last] > 0 ? 1 : -1;
    const double reach = normal_factor(confidence_);
    std::size_t low = first;
    while (sign * scores_[low + 1] < -reach) ++low;
    std::size_t high = last - 1;
    while (sign * scores_[high] > reach) --high;
    std::vector<std::size_t> zeros;
    for (std::size_t place = low; place <= high; ++place) {
        if (sign * scores_[place] < 0 && sign * scores_[place + 1] >= 0) zeros.push_back(place);
    }
    // Noise can make several of one.
    return {passing(0, zeros[zeros.size() / 2]), passing(-sign * reach, low), passing(sign * reach, high), sign > 0};
}

double Band::passing(double score, std::size_t place) const {
    const bool rises = scores_[place + 1] > scores_[place];
    return bisect(places_[place], places_[place + 1], [&](double between) {
        const Noisy here = function_(between);
        return (here.value < score * here.se()) == rises;
    });
}

}  // namespace ringmarch::detail
