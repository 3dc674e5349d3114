#include "engines/gpu_sharing.hpp"

#include <algorithm>
#include <map>

namespace ringmarch::detail {

std::vector<std::string> gpus_of_rank(const std::vector<std::vector<std::string>>& seen_by_rank, std::size_t own) {
    std::vector<std::string> gpus;
    std::map<std::string, std::vector<std::size_t>> viewers;
    for (std::size_t rank = 0; rank < seen_by_rank.size(); ++rank) {
        for (const std::string& gpu : seen_by_rank[rank]) {
            if (viewers[gpu].empty()) gpus.push_back(gpu);
            viewers[gpu].push_back(rank);
        }
    }
    // Those that few can take go first, so that the others can even things out.
    std::ranges::stable_sort(gpus, {}, [&](const std::string& gpu) { return viewers[gpu].size(); });
    std::vector<std::vector<std::string>> taken(seen_by_rank.size());
    const auto load = [&](std::size_t rank) { return std::pair(taken[rank].size(), seen_by_rank[rank].size()); };
    for (const std::string& gpu : gpus) taken[std::ranges::min(viewers[gpu], {}, load)].push_back(gpu);

    std::map<std::string, int> guests;
    for (std::size_t rank = 0; rank <= own; ++rank) {
        if (!taken[rank].empty() || seen_by_rank[rank].empty()) continue;
        taken[rank] = {std::ranges::min(seen_by_rank[rank], {}, [&](const std::string& gpu) { return guests[gpu]; })};
        ++guests[taken[rank].front()];
    }
    return taken[own];
}

}  // namespace ringmarch::detail
