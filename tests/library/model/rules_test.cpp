// Single steps, drawn. Each test lists every arena that can follow.

#include <set>

#include "support/engines.hpp"

namespace ringmarch {
namespace {

using Arenas = std::set<std::string>;

Arenas after_one_step(const std::string& layout, double q = 1, double p = 0, double r = 0) {
    Point point = point_from_layout(layout);
    point.q = q;
    point.p = p;
    point.r = r;
    Arenas arenas;
    for (std::uint64_t index = 0; index < 300; ++index) {
        Trial trial(point, 0, index);
        trial.step();
        arenas.insert(trial.arena().text());
    }
    return arenas;
}

std::optional<TrialResult> at_start(const std::string& layout, double p, double r = 0) {
    Point point = point_from_layout(layout);
    point.p = p;
    point.r = r;
    point.until = Goal::global;
    return Trial(point, 0, 0).result();
}

TEST(March, WrapsAround) { EXPECT_EQ(after_one_step("..>/<.."), Arenas{">../..<"}); }
TEST(March, ABlockedLocustStaysEvenIfTheCellEmpties) { EXPECT_EQ(after_one_step(">>.."), Arenas{">.>."}); }
TEST(March, ACoinGivesAContestedCell) { EXPECT_EQ(after_one_step(">.<."), (Arenas{".><.", "><.."})); }
TEST(March, NewNeighboursAreNotYetInConflict) { EXPECT_EQ(after_one_step(">..<"), Arenas{".><."}); }
TEST(March, StallsDoNotStopAConflict) { EXPECT_EQ(after_one_step("><.", 1, 0, 0.9), (Arenas{">>.", "<<."})); }
TEST(March, AStalledLocustContestsNothing) {
    EXPECT_EQ(after_one_step(">.<.", 1, 0, 0.5), (Arenas{">.<.", ".><.", "><.."}));
}

TEST(Switch, AThreatenedLocustTakesASafeCell) {
    EXPECT_EQ(after_one_step(">..<..../...>..>."), Arenas{"..<...../.>..>..>"});
    EXPECT_EQ(after_one_step(">..<..../...>..>.", 0), Arenas{".><...../....>..>"});
}

TEST(Switch, ACellThatALocustPointsAtIsNotSafe) {
    EXPECT_EQ(after_one_step(">..<..../...>...>"), Arenas{".><...../>...>..."});
}
TEST(Switch, OpposedMoversBothSpareAnEmptyTrack) {
    EXPECT_EQ(after_one_step(">..<../......"), Arenas{".><.../......"});
}
TEST(Switch, AnErraticLocustPicksAFreeCell) {
    EXPECT_EQ(after_one_step(".../>../...", 1, 1), (Arenas{".>./.../...", ".../.../.>."}));
}
TEST(Switch, ACoinGivesAContestedCell) {
    EXPECT_EQ(after_one_step(">../.../..<", 1, 1), (Arenas{".../.>./.<.", ".>./.<./..."}));
}

TEST(Stopping, TheGoalComesBeforeALock) { EXPECT_EQ(at_start(">>/>>", 0), (TrialResult{Outcome::finished, true, 0})); }

TEST(Stopping, EachLockIsFound) {
    const TrialResult never{Outcome::never, false, 0};
    EXPECT_EQ(at_start(">../.<.", 0), never);
    EXPECT_EQ(at_start(">>>/<<<", 0.5, 0.5), never);
    EXPECT_EQ(at_start(".>.>/.<.<", 0.5), never);
    EXPECT_FALSE(at_start(".>.>/.<.<", 0.5, 0.1));
    EXPECT_FALSE(at_start(">.>./.<.<", 0.5));
    EXPECT_FALSE(at_start(">.>./<...", 0.5));
    EXPECT_FALSE(at_start(">></<<<", 0));
}

}  // namespace
}  // namespace ringmarch
