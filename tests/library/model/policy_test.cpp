// `Trial::step` with a policy in place of the coins of chance q.

#include <cmath>
#include <map>

#include "replay/replay.hpp"
#include "support/engines.hpp"

namespace ringmarch {
namespace {

Willing everyone(const Arena& arena, bool answer) {
    return {static_cast<std::size_t>(arena.tracks()), std::vector<bool>(arena.length(), answer)};
}

Point drawn_point(const std::string& layout, double q, double p = 0, double r = 0) {
    Point point = point_from_layout(layout);
    point.q = q;
    point.p = p;
    point.r = r;
    return point;
}

std::string after_policy(const std::string& layout, double q, const std::vector<Position>& willing_locusts) {
    Trial trial(drawn_point(layout, q), 0, 0);
    Willing willing = everyone(trial.arena(), false);
    for (const Position& locust : willing_locusts) willing[locust.track][locust.x] = true;
    trial.step(willing);
    return trial.arena().text();
}

TEST(Policies, AllTrueIsAlwaysAndAllFalseIsNeverOnTheSameDraws) {
    for (const bool answer : {true, false}) {
        for (const double p : {0.0, 0.001, 0.1}) {
            const Point point{40, 4, Density{0.2}, answer ? 1.0 : 0.0, p, 0.1};
            Trial steered(point, 3, 5);
            Trial plain(point, 3, 5);
            for (int step = 0; step < 200; ++step) {
                steered.step(everyone(steered.arena(), answer));
                plain.step();
                ASSERT_EQ(steered.arena().text(), plain.arena().text()) << describe(point) << ", step " << step;
            }
        }
    }
}

TEST(Policies, AreReadWhereALocustStoodBeforeTheMarch) {
    for (const double q : {0.0, 0.3, 1.0}) {
        EXPECT_EQ(after_policy(">....<../........", q, {{0, 0}}), "....<.../.>......");
        EXPECT_EQ(after_policy(">....<../........", q, {{5, 0}}), ".>....../....<...");
        EXPECT_EQ(after_policy(">....<../........", q, {{1, 0}, {4, 0}}), ".>..<.../........");
    }
}

TEST(Policies, MoveOnlyAThreatenedLocustAndOnlyToASafeCell) {
    EXPECT_EQ(after_policy(">....>../........", 1, {{0, 0}, {5, 0}}), ".>....>./........");
    EXPECT_EQ(after_policy(">....<../.......<", 1, {{0, 0}}), ".>..<.../......<.");
}

TEST(Policies, DoNotHoldBackAnErraticLocust) {
    Trial trial(drawn_point(">.../....", 1, 1), 0, 0);
    EXPECT_TRUE(trial.step(everyone(trial.arena(), false)).switches.at(0).erratic);
}

// With q = 0 and p = 0 the stream has no words for these coins.
TEST(Policies, GiveTheLawOfTheirChanceWhateverTheQOfThePoint) {
    constexpr int trials = 4000;
    for (const bool answer : {true, false}) {
        const Point like{12, 4, Density{0.3}, answer ? 1.0 : 0.0, 0, 0.5};
        const Summary expected = summarise(make_engine(Backend::cpu)->run(like, 1, {0, 100'000}));
        for (const double q : {0.5, 1 - like.q}) {
            Point point = like;
            point.q = q;
            double sum = 0;
            for (int index = 0; index < trials; ++index) {
                Trial trial(point, 1, index);
                const Willing willing = everyone(trial.arena(), answer);
                while (!trial.result()) trial.step(willing);
                sum += static_cast<double>(trial.steps());
            }
            EXPECT_NEAR(sum / trials, expected.mean.value(), 4 * expected.stddev.value() / std::sqrt(trials)) << q;
        }
    }
}

TEST(Policies, PickBetweenTwoTracksByACoinOfTheirOwnWhereTheStreamHasNone) {
    constexpr int trials = 4000;
    // The two contest a cell unless one stalls, so the arena after the march shows the other coins.
    std::map<std::string, std::pair<int, int>> rises_and_all;
    for (int index = 0; index < trials; ++index) {
        Trial trial(drawn_point("....../>.<.../......", 0, 0, 0.5), 0, index);
        Willing willing = everyone(trial.arena(), false);
        willing[1][0] = true;
        const StepReport& report = trial.step(willing);
        auto& [rises, all] = rises_and_all[report.marched.text()];
        rises += report.switches.at(0).to_track == 2 ? 1 : 0;
        ++all;
    }
    ASSERT_EQ(rises_and_all.size(), 3U);
    for (const auto& [marched, counts] : rises_and_all)
        EXPECT_NEAR(counts.first, counts.second / 2.0, 2 * std::sqrt(counts.second)) << marched;
}

TEST(Policies, OfAnotherShapeAreRefusedBeforeTheStep) {
    Trial trial(drawn_point(">.</...", 1), 0, 0);
    for (const Willing& willing : {Willing{}, Willing(3, std::vector<bool>(2)), Willing{{true, true, true}, {true}}})
        EXPECT_THAT([&] { trial.step(willing); }, refuses_with("willing: must be k by n: 2 tracks of 3 cells"));
    EXPECT_EQ(trial.steps(), 0U);
}

TEST(Policies, AreReplayedAsTheyChose) {
    const Point point{30, 5, Density{0.2}, 0.5, 0.01, 0, Goal::global};
    detail::SteeredTrial trial(point, 2, 3);
    std::vector<std::string> seen{trial.arena().text()};
    for (int step = 0; step < 30; ++step) {
        Willing willing = everyone(trial.arena(), true);
        willing[step % 5].flip();
        static_cast<void>(step >= 4 && step % 3 != 0 ? trial.step(willing) : trial.step());
        seen.push_back(trial.arena().text());
    }
    for (const std::uint64_t from : {0, 3, 20}) {
        const detail::Json film = detail::record_film(
            {.point = point, .seed = 2, .trial = 3, .from = from, .steering = trial.steering()}, {}, {99, 99'999});
        ASSERT_EQ(film.at("frames").size(), seen.size() - from);
        for (const detail::Json& frame : film.at("frames")) {
            std::string cells = frame.at("cells");
            std::ranges::replace(cells, 'R', '>');
            std::ranges::replace(cells, 'L', '<');
            EXPECT_EQ(cells, seen.at(frame.at("step")));
        }
        EXPECT_THAT(film.value("subtitle", ""), testing::EndsWith("under a policy, not ended after 30 steps"));
    }
}

}  // namespace
}  // namespace ringmarch
