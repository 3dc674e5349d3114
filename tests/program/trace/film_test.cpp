// What a replay holds, and its files. `tests/page/` tries the page in a browser.

#include "replay/replay.hpp"
#include "support/engines.hpp"
#include "support/program.hpp"

namespace ringmarch::detail {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// Censored after 20 steps.
Json film_of(std::uint64_t from, std::uint64_t to, std::optional<std::uint64_t> every, FilmLimits limits) {
    FilmOptions options;
    options.every = every;
    return record_film({erratic_point(30, 5, Density{0.5}, 0.02, 20), 0, 0, from, to}, options, limits);
}

std::vector<std::uint64_t> steps_in(const Json& film) {
    std::vector<std::uint64_t> steps;
    for (const Json& frame : film.at("frames")) steps.push_back(frame.at("step"));
    return steps;
}

TEST(Films, HoldEveryStepThatFits) {
    const Json film = film_of(0, 99, {}, {21, 21 * 150UL});
    EXPECT_EQ(film.at("frames").size(), 21U);
    EXPECT_EQ(film.value("cuts", "?"), "");
}

TEST(Films, AreThinnedToFitWithBothEndsAndSaySo) {
    for (const FilmLimits limits : {FilmLimits{4, 9999}, {99, 4 * 150UL}}) {
        EXPECT_THAT(steps_in(film_of(0, 99, {}, limits)), ElementsAre(0, 7, 14, 20));
        EXPECT_THAT(film_of(0, 99, {}, limits).value("cuts", "?"), testing::StartsWith("Thinned: one step in 7"));
    }
}

TEST(Films, AreWindowedIfTheyMayNotBeThinnedAndSaySo) {
    EXPECT_THAT(steps_in(film_of(5, 99, 2, {3, 9999})), ElementsAre(5, 7, 9));
    EXPECT_THAT(film_of(5, 99, 2, {3, 9999}).value("cuts", "?"), HasSubstr("steps 5 to 9 of 20, as many as fit"));
    EXPECT_EQ(film_of(5, 6, {}, {3, 9999}).value("cuts", "?"), "Windowed: steps 5 to 6 of 20.");
    EXPECT_THAT(steps_in(film_of(0, 99, max_step_limit, {9999, 1U << 30})), ElementsAre(0, 20));
    EXPECT_THAT([] { film_of(21, 99, {}, {3, 9999}); }, refuses_with("ends after 20"));
}

using Replays = ProgramTest;

TEST_F(Replays, AGifHasAFrameForEachStateAtTheSpeedAskedFor) {
    const Finished run =
        ringmarch("trace --density 0.5 -p 0.1 --trial 1 --to 4 --speed 4 --marks segments,deadlocks --out a/b.GIF");
    EXPECT_THAT(run.out, testing::AllOf(HasSubstr("5 frames"), HasSubstr("Windowed")));
    EXPECT_EQ(run.err, "");
    const std::string gif = read_file("a/b.GIF");
    EXPECT_THAT(gif, testing::AllOf(testing::StartsWith("GIF89a"), testing::EndsWith(";")));
    int frames = 0;
    for (std::size_t at = 0; (at = gif.find("\x21\xF9\x04", at)) != std::string::npos; ++at)
        frames += gif[at + 4] == 25;
    EXPECT_EQ(frames, 5);
}

TEST_F(Replays, ReplaceTheirOwnFilesAndKeepOthers) {
    for (const std::string file : {"ring.html", "ring.gif"}) {
        write_file(file, "mine");
        EXPECT_THAT(ringmarch("trace --trial 0 --to 1 --out " + file).err, HasSubstr(".bak"));
        EXPECT_EQ(ringmarch("trace --trial 1 --to 1 --out " + file).err, "");
        EXPECT_EQ(read_file(file + ".1.bak"), "mine");
    }
}

TEST_F(Replays, RunNothingThatANameHolds) {
    EXPECT_EQ(ringmarch(R"(trace --trial 0 --to 1 --out '`touch ran`";system("touch ran");#.gif')").status, 0);
    EXPECT_FALSE(std::filesystem::exists("ran"));
}

TEST_F(Replays, AGifThatCannotPlayAtTheSpeedSaysWhatItGot) {
    const Finished run = ringmarch("trace --density 0.5 -p 0.1 --trial 1 --to 1 --speed 30 --out a.gif");
    EXPECT_THAT(run.err, HasSubstr("--speed 30: this GIF plays 33.3 frames a second"));
    const std::string gif = read_file("a.gif");
    EXPECT_EQ(gif.at(gif.find("\x21\xF9\x04") + 4), 3);
}

TEST_F(Replays, RefuseBadOptionsAndArenasTooLargeForRings) {
    expect_refusal("trace --trial 0 --out a.html --marks segment", {"--marks segment", "deadlocks"});
    expect_refusal("trace --trial 0 --out a.gif --speed 0", {"--speed 0"});
    expect_refusal("trace --trial 0 --out a.png --every 2", {"--every 2", "for a replay"});
    expect_refusal("trace --trial 0 --out a.mp4", {"--out a.mp4", ".png", ".html or .gif"});
    expect_refusal("trace --trial 0 -n 1e5 --out a.html", {"at most 100,000 cells"});
    write_file("start.html", "><");
    expect_refusal("trace --trial 0 --start start.html --out start.html", {"would write over"});
}

}  // namespace
}  // namespace ringmarch::detail
