#include "support/experiments.hpp"

namespace ringmarch {
namespace {

Point with_limit(Point point) {
    point.max_steps = step_limit(point);
    return point;
}

TEST(Sweeps, AreNestedLoopsWithoutRepeats) {
    std::vector<Point> expected;
    for (const int n : {9, 4}) {
        for (const Start& start : {Start{Locusts{3}}, Start{Density{0.5}}}) {
            for (const double p : {0.5, 0.0}) {
                for (const double r : {0.0, 0.1}) expected.push_back(with_limit({n, 5, start, 1, p, r, Goal::global}));
            }
        }
    }
    EXPECT_EQ(points_of({.n = {9, 4, 9}, .start = {Locusts{3}, Density{0.5}}, .p = {0.5, 0, -0.0}, .r = {0, 0.1}}),
              expected);
}

TEST(Sweeps, TakeTheSizesThatTheirStartsImply) {
    EXPECT_THAT(points_of({.start = {Layout{">../.<."}, TwoSegments{4}, Density{}}}),
                testing::ElementsAre(with_limit({3, 2, Layout{">../.<."}}), with_limit({30, 1, TwoSegments{4}}),
                                     with_limit({})));
    EXPECT_EQ(points_of({.p = {0.1}, .until = Goal::local, .max_steps = 7}).at(0),
              (Point{.p = 0.1, .until = Goal::local, .max_steps = 7}));
}

TEST(Sweeps, NameWhatIsWrong) {
    EXPECT_THAT([] { points_of({.p = {}}); }, refuses_parameter("erratic"));
    EXPECT_THAT([] { points_of({.q = {0, NAN}}); }, refuses_parameter("switching"));
    EXPECT_THAT([] { points_of({.start = {Layout{"/><"}}}); }, refuses_parameter("layout"));
    EXPECT_THAT([] { points_of({.n = {4}, .start = {Layout{"><"}}}); }, refuses_parameter("length"));
    EXPECT_THAT([] { points_of({.n = parse_whole_sweep("1:1000"), .k = parse_whole_sweep("1:101")}); },
                refuses_with("1000 x 101"));
    EXPECT_THAT([] { points_of({.start = {Layout{std::string(1 << 20, '.')}}, .p = parse_real_sweep("0:1:0.001")}); },
                refuses_with("2^28"));
}

}  // namespace
}  // namespace ringmarch
