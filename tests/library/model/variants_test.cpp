// The rules of the variants, on drawn arenas and against their laws.

#include <cmath>
#include <set>

#include "support/experiments.hpp"

namespace ringmarch {
namespace {

using Successors = std::set<std::string>;

Point drawn(const std::string& layout, Point rules) {
    const Point plain = point_from_layout(layout);
    std::tie(rules.n, rules.k, rules.start) = std::tie(plain.n, plain.k, plain.start);
    return rules;
}

Successors successors_of(const std::string& layout, const Point& rules) {
    Successors arenas;
    for (std::uint64_t index = 0; index < 300; ++index) {
        Trial trial(drawn(layout, rules), 0, index);
        trial.step();
        arenas.insert(trial.arena().text());
    }
    return arenas;
}

std::optional<TrialResult> verdict_at(const std::string& layout, const Point& rules) {
    const std::optional<TrialResult> result = Trial(drawn(layout, rules), 0, 0).result();
    const TrialResult fast = results_of(*make_engine(Backend::cpu), drawn(layout, rules), 0, {0, 1}).at(0);
    EXPECT_EQ(fast.steps == 0 ? std::optional(fast) : std::nullopt, result) << layout;
    return result;
}

void expect_share(std::uint64_t count, std::uint64_t trials, double chance) {
    const auto all = static_cast<double>(trials);
    EXPECT_NEAR(static_cast<double>(count) / all, chance, 4.5 * std::sqrt(chance * (1 - chance) / all));
}

TEST(Bias, DecidesConflictsAndLeavesContestedCellsFair) {
    EXPECT_EQ(successors_of("><.", {.clockwise_wins = 1}), Successors{">>."});
    EXPECT_EQ(successors_of("><.", {.clockwise_wins = 0}), Successors{"<<."});
    EXPECT_EQ(successors_of(">.<.", {.clockwise_wins = 1}), (Successors{".><.", "><.."}));
}

/// Of a word's 16 conflicts, four draw from its head. The rarest chance is settled by no byte alone.
TEST(Bias, MarksEveryConflictOfAWordOnItsOwn) {
    std::string pairs;
    for (int pair = 0; pair < 16; ++pair) pairs += "><";
    for (const double chance : {0.002, 0.3}) {
        constexpr std::uint64_t trials = 20'000;
        std::array<std::uint64_t, 16> wins{};
        std::uint64_t first_two = 0;
        for (std::uint64_t index = 0; index < trials; ++index) {
            Trial trial(drawn(pairs, {.clockwise_wins = chance}), 1, index);
            const std::vector<Conflict>& conflicts = trial.step().conflicts;
            for (std::size_t rank = 0; rank < wins.size(); ++rank)
                wins[rank] += conflicts[rank].winner == Cell::clockwise;
            first_two += conflicts[0].winner == Cell::clockwise && conflicts[1].winner == Cell::clockwise;
        }
        for (const std::uint64_t count : wins) expect_share(count, trials, chance);
        expect_share(first_two, trials, chance * chance);
    }
}

TEST(Bias, WinsAsInAGamblersRuin) {
    for (const double wins : {0.45, 0.6}) {
        const Point point = drawn(">.<<./<..../.<>.<", {.p = 0.1, .until = Goal::global, .clockwise_wins = wins});
        const Tally tally = make_engine(Backend::cpu)->run(point, 3, {0, 200'000});
        ASSERT_EQ(tally.finished, tally.trials());
        const double odds = (1 - wins) / wins;
        expect_share(tally.clockwise, tally.finished, (1 - std::pow(odds, 2)) / (1 - std::pow(odds, 7)));
    }
}

TEST(Backing, GivesAConflictToTheOnlyBackedSideAtAnyDistance) {
    EXPECT_EQ(successors_of(">....><...", {.backing = 1}), Successors{".>...>>..."});
    EXPECT_EQ(successors_of("...><....<", {.clockwise_wins = 1, .backing = 1}), Successors{"...<<...<."});
}

TEST(Backing, LeavesTheOtherConflictsToTheCoin) {
    EXPECT_EQ(successors_of("><..", {.backing = 1}), (Successors{">>..", "<<.."}));
    EXPECT_EQ(successors_of(">><<", {.backing = 1}), (Successors{">>><", "><<<"}));
    EXPECT_EQ(successors_of(">><<", {.clockwise_wins = 0, .backing = 1}), Successors{"><<<"});
}

TEST(Sight, CountsCellsBeforeTheMarch) {
    const auto threatened = [](const std::string& layout, double sight) {
        return Trial(drawn(layout, {.sight = sight}), 0, 0).step().threatened.size();
    };
    EXPECT_EQ(threatened(">..<....", 3), 2U);
    EXPECT_EQ(threatened(">..<....", 2), 0U);
    EXPECT_EQ(threatened(".<....>.", 3), 2U);
    EXPECT_EQ(threatened(">.<.....", 1), 0U);
    EXPECT_EQ(successors_of(">..<..../...>..>.", {.sight = 3}), Successors{"..<...../.>..>..>"});
    EXPECT_EQ(successors_of(">..<..../...>..>.", {.sight = 2}), Successors{".><...../....>..>"});
}

TEST(Reversal, ComesAfterTheMarchAndTheSwitches) {
    EXPECT_EQ(successors_of(">../...", {.p = 1, .reversal = 0.5}), (Successors{".../.>.", ".../.<."}));
    Trial trial(drawn(">../...", {.p = 1, .reversal = 1 - 1e-9}), 0, 0);
    EXPECT_THAT(trial.step().reversals, testing::ElementsAre(Position{1, 1}));
}

TEST(Reversal, ShrinksTheMeanLeadGeometrically) {
    const std::vector<std::uint64_t> at{0, 1, 5, 20, 60};
    for (const double clockwise : {0.9, 0.2}) {
        const Point point{.start = Density{0.3}, .p = 0.1, .start_clockwise = clockwise, .reversal = 0.02, .sight = 4};
        const Tally tally = make_engine(Backend::cpu)->run(point, 4, {0, 50'000}, {.at = at}).value();
        for (const Reading& lead : curve_of(point, tally, Observable::lead)) {
            EXPECT_NEAR(lead.mean.value(), (2 * clockwise - 1) * std::pow(0.96, lead.t), 4.5 * lead.se.value());
            EXPECT_LT(lead.ci_low, lead.mean);
        }
    }
}

TEST(Lead, IsSignedAndExactWhereNoTrialCanDiffer) {
    const std::vector<std::uint64_t> at{0};
    for (const auto& [layout, lead] : {std::pair{"<<<>", -0.5}, {"><", 0.0}, {"<.", -1.0}, {">>", 1.0}, {"..", 0.0}}) {
        const Point point = point_from_layout(layout);
        const Tally tally = make_engine(Backend::cpu)->run(point, 0, {0, 9}, {.at = at}).value();
        const Reading reading = curves_of(point, tally).at(curve_index(Observable::lead)).readings.at(0);
        EXPECT_EQ(std::tuple(reading.mean, reading.ci_low, reading.ci_high), std::tuple(lead, lead, lead)) << layout;
    }
}

TEST(Quorum, IsReadAsItWasTyped) {
    const auto holds = [](int agreeing, int locusts, double quorum) {
        const std::string layout = std::string(agreeing, '>') + std::string(locusts - agreeing, '<');
        return verdict_at(layout, {.until = Goal::clockwise, .max_steps = 1, .quorum = quorum}).has_value();
    };
    for (int percent = 51; percent <= 100; ++percent) {
        for (const int locusts : {10, 25, 100, 101}) {
            const int needed = (percent * locusts + 99) / 100;
            EXPECT_TRUE(holds(needed, locusts, percent / 100.0)) << percent << "% of " << locusts;
            EXPECT_FALSE(holds(needed - 1, locusts, percent / 100.0)) << percent << "% of " << locusts;
        }
    }
    EXPECT_TRUE(holds(5, 6, 5.0 / 6));
    EXPECT_FALSE(holds(7, 10, 0.7000000000000001));
}

TEST(Goals, ThatNameAHeadingCanMissIt) {
    const TrialResult never{Outcome::never, false, 0};
    EXPECT_EQ(verdict_at("<.<./<...", {.p = 0.1, .until = Goal::clockwise}), never);
    EXPECT_EQ(verdict_at("<.<./<...", {.until = Goal::counterclockwise}), (TrialResult{Outcome::finished, false, 0}));
    EXPECT_EQ(verdict_at(">>><", {.until = Goal::clockwise, .quorum = 0.75}),
              (TrialResult{Outcome::finished, true, 0}));
    EXPECT_EQ(verdict_at(">>><", {.until = Goal::counterclockwise, .quorum = 0.75}), std::nullopt);
    EXPECT_EQ(verdict_at(">>>./<...", {.until = Goal::global, .quorum = 0.8}), never);
}

TEST(Reversal, LeavesNoTrialNever) {
    for (const char* layout : {"<.<./<...", ">>/<<", ">.>./<.<."})
        EXPECT_EQ(verdict_at(layout, {.until = Goal::clockwise, .reversal = 0.1}), std::nullopt) << layout;
}

TEST(Variants, AreRefusedByNameWhereTheyMeanNothing) {
    EXPECT_THAT([] { validate({.until = Goal::local, .quorum = 0.8}); }, refuses_parameter("quorum"));
    EXPECT_THAT([] { validate({.until = Goal::global, .quorum = 0.5}); }, refuses_parameter("quorum"));
    EXPECT_THAT([] { validate(drawn("><", {.start_clockwise = 0.6})); }, refuses_parameter("start_clockwise"));
    EXPECT_THAT([] { validate({.k = 1, .start = TwoSegments{4}, .start_clockwise = 1}); },
                refuses_parameter("start_clockwise"));
    EXPECT_THAT([] { validate({.sight = 2.5}); }, refuses_parameter("sight"));
    EXPECT_THAT([] { validate({.reversal = 1}); }, refuses_parameter("reversal"));
}

TEST(Variants, KeepThePapersBoundOnlyWithFairConflictsAndItsGoals) {
    for (const Point& point :
         std::vector<Point>{{.start_clockwise = 0.7}, {.sight = 3}, {.k = 1, .until = Goal::global, .quorum = 0.8}})
        EXPECT_LT(summarise(make_engine(Backend::cpu)->run(point, 0, {0, 1000})).mean, paper_bound(point))
            << describe(point);
    for (const Point& point : std::vector<Point>{
             {.clockwise_wins = 0.6}, {.backing = 0.1}, {.reversal = 1e-6}, {.k = 1, .until = Goal::clockwise}})
        EXPECT_EQ(paper_bound(point), std::nullopt) << describe(point);
}

TEST(Variants, SetTheStepLimitByTheReversal) {
    EXPECT_EQ(step_limit({.p = 1e-6, .until = Goal::global, .reversal = 0.1}), 10'000U);
    EXPECT_EQ(step_limit({.n = 4, .k = 1, .until = Goal::clockwise, .reversal = 1e-6}), 1'000'000'000U);
    EXPECT_EQ(step_limit({.p = 0.02, .until = Goal::clockwise}), step_limit({.p = 0.02, .until = Goal::global}));
}

}  // namespace
}  // namespace ringmarch
