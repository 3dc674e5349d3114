#include "support/plotting.hpp"

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

TEST_F(Plotting, PicksAKindAndAScale) {
    points_of("run --trials 200 --out one");
    points_of("run -n 6 -k 2 --density 0.5 -p 1e-3:0.5:log7 -q 0,1 --trials 200 --out lines");
    points_of("run -n 4:14 -k 1:10 --trials 50 --out grid");
    EXPECT_THAT(script_of("plot one"), HasSubstr("with boxes"));
    EXPECT_THAT(script_of("plot grid"), HasSubstr("boxxyerror"));
    EXPECT_THAT(script_of("plot lines"), testing::AllOf(HasSubstr("filledcurves"), HasSubstr("set logscale x"),
                                                        HasSubstr("Erratic probability p"), HasSubstr("\"q = 1\""),
                                                        HasSubstr("some trials unfinished")));
    EXPECT_THAT(script_of("plot lines --kind survival --where q=1"), HasSubstr("set logscale y"));
    EXPECT_THAT(script_of("plot one lines grid"), HasSubstr("multiplot layout 2,2"));
    expect_refusal("plot one --kind heatmap", {"two swept"});
    expect_refusal("plot one --out plot.jpg", {"plot.jpg", ".png"});
    expect_refusal("plot lines --where q=0.5", {"no point matches"});
}

TEST_F(Plotting, FineSweepsAndHugeTimesStayReadable) {
    points_of("run -q 0 -p 0.18,0.2,0.22 --trials 2000 --estimator controlled --out fine");
    points_of("run -q 0 -p 0.02,0.2 --trials 200 --out coarse");
    points_of("run -p 1e-9 --layout '>.../<...' --trials 200 --resolution 1% --out slow");
    EXPECT_THAT(script_of("plot fine"), testing::Not(HasSubstr("set yrange [0:")));
    EXPECT_THAT(script_of("plot coarse"), HasSubstr("set yrange [0:"));
    EXPECT_THAT(script_of("plot slow"), HasSubstr("set format x '%.3g'"));
    EXPECT_THAT(script_of("plot coarse --kind survival"), testing::Not(HasSubstr("%.3g")));
}

TEST_F(Plotting, WritesEachFormat) {
    script_of("trace --density 0.3 --trial 0", "trial.png");
    script_of("trace --density 0.3 --trial 0", "trial.svg");
    script_of("trace --layout '>' --trial 0", "trial.pdf");
    EXPECT_THAT(read_file("trial.png"), testing::StartsWith("\x89PNG"));
    EXPECT_THAT(read_file("trial.svg"), HasSubstr("<svg"));
    EXPECT_THAT(read_file("trial.pdf"), testing::StartsWith("%PDF"));
}

TEST_F(Plotting, NamesAndTitlesStayText) {
    points_of("run --trials 200 --out kept");
    const std::string title = R"(it's "a_b" `touch ran` @x $y \n #)";
    const std::string name = "|touch ran; `touch ran` 'a\"\nb.svg";
    write_file("title", title + "\n!touch ran");
    write_file("name", name);
    const Finished run = ringmarch(R"-(plot kept --title "$(cat title)" --out "$(cat name)")-");
    EXPECT_EQ(run.status, 0) << run.err;
    EXPECT_FALSE(fs::exists("ran"));
    EXPECT_THAT(read_file(name), HasSubstr("`touch ran` @x $y"));
}

TEST_F(Plotting, AnEditedScriptIsKept) {
    points_of("run --trials 200 --out kept");
    const std::string edited = script_of("plot kept") + "# mine\n";
    write_file("out.gp", edited);
    EXPECT_EQ(shell("gnuplot out.gp").status, 0);
    script_of("plot kept");
    script_of("plot kept --kind survival");
    EXPECT_EQ(read_file("out.gp.1.bak"), edited);
    EXPECT_FALSE(fs::exists("out.gp.2.bak"));
}

TEST_F(Plotting, WithoutGnuplotSaysWhatToInstall) {
    points_of("run --trials 200 --out kept");
    const Finished run = shell("env PATH=/nowhere \"$(command -v ringmarch)\" plot kept");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("apt-get install gnuplot-nox"));
    EXPECT_TRUE(fs::exists("kept/plot.gp"));
}

TEST_F(Plotting, ThePaperCommandDrawsSixPanelsAndComparesFiveValues) {
    const Finished run = ringmarch("paper --trials 16");
    ASSERT_EQ(run.status, 0) << run.err;
    for (const char* value : {" 13.5 ", " 25 ", " 1974 ", " 232 ", " 669 "}) EXPECT_THAT(run.out, HasSubstr(value));
    EXPECT_THAT(read_file("paper/figure.gp"), HasSubstr("multiplot layout 2,3"));
    EXPECT_GT(fs::file_size("paper/figure.png"), 20'000U);
}

}  // namespace
}  // namespace ringmarch
