#include <gtest/gtest.h>

#include "engines/fleet.hpp"

namespace ringmarch::detail {
namespace {

/// A letter stands for a GPU, and a word for a rank.
std::vector<std::string> division_of(const std::vector<std::string>& ranks) {
    std::vector<std::vector<std::string>> seen;
    for (const std::string& letters : ranks) {
        seen.emplace_back();
        for (const char letter : letters) seen.back().emplace_back(1, letter);
    }
    std::vector<std::string> taken(ranks.size());
    for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
        for (const std::string& gpu : gpus_of_rank(seen, rank)) taken[rank] += gpu;
    }
    return taken;
}

TEST(GpuSharing, LeavesNoGpuIdleAndSharesOnlyWhereItMust) {
    using Ranks = std::vector<std::string>;
    EXPECT_EQ(division_of({"ab", "cd"}), (Ranks{"ab", "cd"}));
    EXPECT_EQ(division_of({"abcd", "abcd"}), (Ranks{"ac", "bd"}));
    EXPECT_EQ(division_of({"abcd", "dcba"}), (Ranks{"ac", "bd"}));
    EXPECT_EQ(division_of({"ab", "ab", "cd", "cd"}), (Ranks{"a", "b", "c", "d"}));
    EXPECT_EQ(division_of({"ab", "a"}), (Ranks{"b", "a"}));
    EXPECT_EQ(division_of({"abc", "bcd"}), (Ranks{"ab", "dc"}));
    EXPECT_EQ(division_of({"ab", "ab", "ab", "ab"}), (Ranks{"a", "b", "a", "b"}));
    EXPECT_EQ(division_of({"", "ab"}), (Ranks{"", "ab"}));
}

}  // namespace
}  // namespace ringmarch::detail
