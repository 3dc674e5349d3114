#include <bit>
#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>
#include <numeric>
#include <set>

#include "model/prepared_point.hpp"
#include "support/engines.hpp"

namespace ringmarch::detail {
namespace {

/// Pearson's test at a level of one in a million. Rare classes are pooled.
void expect_law(const std::vector<double>& counts, const std::vector<double>& chances) {
    const double samples = std::reduce(counts.begin(), counts.end());
    const double total = std::reduce(chances.begin(), chances.end());
    double statistic = 0;
    double pooled_count = 0;
    double pooled_expected = 0;
    int classes = 0;
    for (std::size_t index = 0; index < counts.size(); ++index) {
        const double expected = samples * chances[index] / total;
        if (chances[index] == 0) {
            EXPECT_EQ(counts[index], 0) << "class " << index;
        } else if (expected < 20) {
            pooled_count += counts[index];
            pooled_expected += expected;
        } else {
            statistic += std::pow(counts[index] - expected, 2) / expected;
            ++classes;
        }
    }
    statistic += std::pow(pooled_count - pooled_expected, 2) / std::max(pooled_expected, 20.0);
    EXPECT_LT(statistic, quantile(boost::math::chi_squared(classes), 1 - 1e-6));
}

/// The chance that a cell is marked, worked out from the tables alone.
long double chance_in(const Chance& chance) {
    const long double escapes = (all_cells - chance.last_plain_head) / 0x1p32L;
    long double hit = 0;
    for (int dart = 0; dart < most_darts; ++dart) {
        const long double thrown = escapes * chance.further_throws[dart] / 0x1p32L +
                                   (dart < darts_in_head(most_head_words) ? chance.head_throws[dart] / 0x1p32L : 0);
        hit += thrown * std::pow(31.0L / 32, dart) / 32;
    }
    return chance.inverted != 0 ? 1 - hit : hit;
}

TEST(Philox, GivesTheKnownAnswer) {
    EXPECT_EQ(philox({0, 0, 0, 0}, make_key(0, 0)), (Block<Word>{0x6627e8d5, 0xe169c58d, 0xbc57ac4c, 0x9b00dbd8}));
}

TEST(Chances, AreHonouredToOnePartInAMillion) {
    for (int index = 0; index < 2000; ++index) {
        const double p = 1e-9 * std::pow(0.4999e9, index / 1999.0);
        EXPECT_NEAR(static_cast<double>(chance_in(make_chance(p)) / p), 1, 1e-6) << p;
        EXPECT_NEAR(static_cast<double>(chance_in(make_chance(1 - p)) / (1 - p)), 1, 1e-6) << p;
        EXPECT_NEAR(static_cast<double>(0 - make_gap_law(p).survival[0]) / 0x1p64 / p, 1, 1e-6) << p;
    }
}

TEST(Chances, MarkCellsIndependentlyAndAlike) {
    const Key key = make_key(1, 2);
    for (const double p : {0.001, 0.02, 0.1, 0.45, 0.5, 0.93}) {
        SCOPED_TRACE(p);
        const Chance chance = make_chance(p);
        std::vector<double> by_count(word_bits + 1);
        std::vector<double> by_cell(word_bits);
        for (std::uint64_t step = 0; step < 400'000; ++step) {
            const Moment<Word> moment = moment_of(0, step);
            WordReader<Word> head(key, moment, Purpose::step_words);
            const Word marked = mark_cells(chance, [&] { return head.next(); }, key, moment, Purpose::erratic_darts, 0);
            ++by_count[std::popcount(marked)];
            for (int cell = 0; cell < word_bits; ++cell) by_cell[cell] += (marked >> cell) & 1;
        }
        std::vector<double> binomial{std::pow(1 - p, word_bits)};
        for (int count = 1; count <= word_bits; ++count)
            binomial.push_back(binomial.back() * p / (1 - p) * (word_bits + 1 - count) / count);
        expect_law(by_count, binomial);
        expect_law(by_cell, std::vector<double>(word_bits, 1));
    }
}

TEST(Gaps, AreGeometric) {
    constexpr double p = 0.01;
    constexpr Word locusts = 3;
    const GapLaw law = make_gap_law(p);
    std::vector<double> counts(3000);
    std::vector<double> chances{p};
    while (chances.size() < counts.size()) chances.push_back(chances.back() * (1 - p));
    ErraticEvent from{0, 0};
    for (int sample = 0; sample < 1'000'000; ++sample) {
        const ErraticEvent next = next_erratic(law, make_key(3, 4), 0, locusts, from);
        ++counts.at((next.step - from.step) * locusts + next.rank - from.rank);
        from = {next.step, next.rank + 1};
    }
    expect_law(counts, chances);
}

/// Counts the starts of a small arena, by which of the `watched` cells are occupied.
std::vector<double> count_starts(const Point& point, const std::vector<Position>& watched, int samples) {
    std::vector<double> counts(std::size_t{1} << watched.size());
    std::vector<double> headings(2);
    for (int index = 0; index < samples; ++index) {
        const Trial trial(point, 7, index);
        std::size_t pattern = 0;
        for (const Position& at : watched) {
            const Cell cell = trial.arena().at(at.x, at.track);
            pattern = 2 * pattern + (cell != Cell::empty ? 1 : 0);
            if (cell != Cell::empty) ++headings[cell == Cell::clockwise ? 1 : 0];
        }
        ++counts[pattern];
    }
    expect_law(headings, {1, 1});
    return counts;
}

std::vector<double> law_by_count(std::size_t cells, const std::function<double(int)>& weight) {
    std::vector<double> chances(std::size_t{1} << cells);
    for (std::size_t pattern = 0; pattern < chances.size(); ++pattern)
        chances[pattern] = weight(std::popcount(pattern));
    return chances;
}

TEST(Starts, ADensityIsConditionedOnTwoLocustsATrack) {
    for (const double density : {1e-9, 0.2, 0.5, 0.8}) {
        expect_law(
            count_starts({6, 2, Density{density}}, {{0, 1}, {1, 1}, {2, 1}, {3, 1}, {4, 1}, {5, 1}}, 60'000),
            law_by_count(6, [&](int count) { return count < 2 ? 0 : std::pow(density / (1 - density), count); }));
    }
}

TEST(Starts, ADensityIsEvenAcrossWords) {
    constexpr double density = 0.02;
    constexpr int others = 66;
    const auto weight = [](int count) {
        const double none = std::pow(1 - density, others);
        const double one = others * density / (1 - density) * none;
        return std::pow(density / (1 - density), count) * (1 - (count < 2 ? none : 0) - (count < 1 ? one : 0));
    };
    expect_law(count_starts({70, 1, Density{density}}, {{0, 0}, {31, 0}, {32, 0}, {69, 0}}, 150'000),
               law_by_count(4, weight));
}

TEST(Starts, LocustsTakeUniformCells) {
    expect_law(count_starts({3, 2, Locusts{3}}, {{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}}, 60'000),
               law_by_count(6, [](int count) { return count == 3 ? 1 : 0; }));
}

TEST(Starts, FixedOnesAreAsDrawn) {
    EXPECT_EQ(Trial({8, 1, TwoSegments{5}}, 0, 0).arena().text(), ">>>...<<");
    EXPECT_EQ(Trial({1, 3, Density{1e-9}}, 0, 0).arena().locusts(), 3);
    EXPECT_EQ(Trial({100'000, 2, Density{1e-300}}, 0, 0).arena().locusts(), 4);
}

TEST(Keys, FollowTheModelButNotTheStoppingRule) {
    const auto key_of = [](const Point& point, std::uint64_t seed = 0) {
        return PreparedPoint(point, seed).plan().key.rounds[0];
    };
    const std::set keys{key_of({}),
                        key_of({}, 1),
                        key_of({}, 1ULL << 32),
                        key_of({.n = 31}),
                        key_of({.k = 6}),
                        key_of({.q = 0.5}),
                        key_of({.p = 0.5}),
                        key_of({.r = 0.5}),
                        key_of({.start = Density{0.2}}),
                        key_of({.start = Locusts{2}}),
                        key_of(point_from_layout("><.")),
                        key_of(point_from_layout(">.<"))};
    EXPECT_EQ(keys.size(), 12U);
    EXPECT_EQ(key_of({}), key_of({.p = -0.0, .until = Goal::global, .max_steps = 5}));
}

}  // namespace
}  // namespace ringmarch::detail
