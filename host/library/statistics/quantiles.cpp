#include "statistics/quantiles.hpp"

#include <algorithm>
#include <cmath>

#include "model/require.hpp"
#include "statistics/binomial.hpp"

namespace ringmarch {
namespace {

/// The fewest trials that make up `share` of all. The product alone would give 8 for 0.07 of 100.
std::uint64_t rank_of_share(double share, std::uint64_t trials) {
    const auto all = static_cast<double>(trials);
    const double rank = std::floor(share * all);
    return static_cast<std::uint64_t>(rank / all >= share ? rank : rank + 1);
}

}  // namespace

void detail::require_quantiles(std::span<const double> shares) {
    if (shares.size() > max_quantiles)
        throw ParameterError({"quantiles"}, fmt::format("{} are past the limit of {}", shares.size(), max_quantiles));
    for (const double share : shares) require_share("quantiles", share);
}

std::vector<Quantile> quantiles_of(const Tally& tally, std::span<const double> shares, double confidence) {
    detail::require_quantiles(shares);
    detail::require_share("confidence", confidence);
    std::vector<std::uint64_t> reached;
    reached.reserve(tally.histogram.size());
    for (const Bin& bin : tally.histogram) reached.push_back((reached.empty() ? 0 : reached.back()) + bin.count);
    const auto edge_at = [&](std::uint64_t rank, bool upper) -> std::optional<std::uint64_t> {
        const auto found = std::ranges::lower_bound(reached, rank);
        if (found == reached.end()) return std::nullopt;
        const Bin& bin = tally.histogram[found - reached.begin()];
        return upper ? tally.highest_in(bin) : bin.steps;
    };
    std::vector<Quantile> quantiles;
    for (const double share : shares) {
        Quantile& quantile = quantiles.emplace_back(Quantile{share});
        if (tally.finished == 0) continue;
        const detail::Ranks ranks = detail::ranks_around(share, tally.trials(), confidence);
        quantile.steps = edge_at(rank_of_share(share, tally.trials()), true);
        quantile.ci_low = ranks.low > 0 ? edge_at(ranks.low, false) : 0;
        quantile.ci_high = edge_at(ranks.high, true);
    }
    return quantiles;
}

}  // namespace ringmarch
