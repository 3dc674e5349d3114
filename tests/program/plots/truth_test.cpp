// What a picture says, read back from its SVG.

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <random>
#include <regex>

#include "ringmarch/summary.hpp"
#include "support/plotting.hpp"

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using testing::Contains;
using testing::HasSubstr;

class Pictures : public Plotting {
  protected:
    static std::vector<std::string> texts_in(const fs::path& picture) {
        const std::string svg = read_file(picture);
        std::vector<std::string> texts;
        const std::regex element("<text[^>]*>([^<]*)</text>");
        for (std::sregex_iterator match(svg.begin(), svg.end(), element); match != std::sregex_iterator(); ++match) {
            std::string& text = texts.emplace_back((*match)[1]);
            for (const auto& [entity, symbol] : {std::pair{"&lt;", "<"}, {"&gt;", ">"}, {"&amp;", "&"}})
                boost::replace_all(text, entity, symbol);
        }
        return texts;
    }

    void expect_survival(const std::string& stores, const std::string& title, const std::string& name) {
        SCOPED_TRACE(title + " in " + name);
        write_file(".title", title);
        write_file(".name", "./pictures/" + name);
        const Finished run = ringmarch("plot " + stores + R"-( --title "$(cat .title)" --out "$(cat .name)")-");
        EXPECT_EQ(run.status, 0) << run.err;
        const fs::path picture = fs::path("pictures") / name;
        EXPECT_THAT(texts_in(picture), Contains(title));
        // The script that stays for editing draws the same.
        fs::remove(picture);
        fs::copy(fs::path(picture).replace_extension(".gp"), ".script", fs::copy_options::overwrite_existing);
        EXPECT_EQ(shell("env -C pictures gnuplot -d ../.script").status, 0);
        EXPECT_THAT(texts_in(picture), Contains(title));
        EXPECT_EQ(contents_of("pictures").size(), 3U);
        fs::remove_all("pictures");
    }
};

TEST_F(Pictures, KeepADigitAfterASign) {
    points_of("run --trials 200 --out kept");
    for (const char* title : {"run #12", "Lee '09", "$5 a node"}) expect_survival("kept", title, "a#1.svg");
}

TEST_F(Pictures, KeepAnyPrintableTitleAndName) {
    points_of("run --trials 200 --out kept");
    std::vector<std::string> symbols{"\u00E9", "\u03BB", "\u2192", "\u87F2", "\\n", "\\U+221E", "\\101", "%s", "&lt;"};
    for (char symbol = ' '; symbol <= '~'; ++symbol)
        symbols.insert(symbols.end(), std::isalpha(symbol) != 0 ? 1 : 3, {symbol});
    std::mt19937 random(1);
    const auto some_text = [&] {
        std::string text;
        for (auto left = 1 + random() % 24; left > 0; --left) text += symbols[random() % symbols.size()];
        return text;
    };
    for (int round = 0; round < 100; ++round) {
        const std::string title = some_text();
        expect_survival(round % 4 == 0 ? "kept kept" : "kept", title,
                        boost::replace_all_copy(some_text(), "/", "-") + ".svg");
    }
    expect_survival("kept", "long", std::string(251, 'a') + ".svg");
}

TEST_F(Pictures, StayWellFormedWhateverTheTitle) {
    points_of("run --trials 200 --out kept");
    script_of("plot kept --title 'a]]>b\x01\x1b\uFFFF'", "z.svg");
    EXPECT_THAT(texts_in("z.svg"), Contains("a]]>b\uFFFD\uFFFD\uFFFD"));
    EXPECT_THAT(read_file("z.svg"), testing::Not(HasSubstr("]]>")));
}

TEST_F(Pictures, AndTablesGiveNoMeanOfAFewTrials) {
    const std::string table = ringmarch("run -n 6 -k 4 -p 0,0.05,0.1 --trials 300 --out kept").out;
    EXPECT_THAT(table, testing::ContainsRegex(" 282 +0 +- +- "));
    EXPECT_THAT(ringmarch("run -n 6 -k 4 --until global --trials 300").out,
                HasSubstr("none, since most trials never finish"));
    EXPECT_THAT(ringmarch("plot kept --out a.svg").err, HasSubstr("left out, most trials did not finish: p = 0\n"));
    EXPECT_THAT(texts_in("a.svg"), Contains("(left out, most trials did not finish: p = 0)"));
    EXPECT_THAT(read_file("a.dat"), testing::AllOf(HasSubstr("\n0.05 "), testing::Not(HasSubstr("\n0 "))));
    EXPECT_THAT(script_of("plot kept --where p=0,0.1"), HasSubstr("not yet at"));
    script_of("plot kept --where p=0,0.1 --kind mean");
}

TEST_F(Pictures, AndTablesShowALowerLimitAsOne) {
    const std::string run = "run -m 2,4,40,100 --max-steps 50 --trials 200 --out cut";
    const nlohmann::json points = points_of(run);
    EXPECT_THAT(ringmarch(run).out, testing::ContainsRegex("100 locusts .* over 4[0-9] +- "));
    EXPECT_THAT(ringmarch("report cut --where m=100").out, HasSubstr("over 4"));
    EXPECT_THAT(script_of("plot cut --where m=40,100"), HasSubstr("with vectors"));
    EXPECT_THAT(script_of("plot cut"), HasSubstr("with vectors"));
    EXPECT_THAT(read_file("out.dat"), HasSubstr(fmt::format("\n100 {} ", points[3]["ci_low"].get<double>())));
}

TEST_F(Pictures, AndTablesShowTheTrueDensity) {
    const std::string run = "run --density 0.001,0.01:0.3:log12 --trials 2000 --out kept";
    const double filled = points_of(run)[0]["true_density"];
    EXPECT_NEAR(filled, 0.067, 0.001);
    EXPECT_THAT(ringmarch(run).out, testing::ContainsRegex("density 0.001 +0.067 "));
    EXPECT_THAT(ringmarch("observe --density 0.001 --at 1").out, HasSubstr("density 0.001 (truly 0.067)"));
    EXPECT_THAT(ringmarch("fit kept").out, testing::ContainsRegex("0.001 +0.067 "));
    for (const char* plot : {"plot kept", "plot kept --fit"}) {
        script_of(plot);
        EXPECT_THAT(read_file("out.dat"),
                    testing::AllOf(HasSubstr(fmt::format("\n{} ", filled)), testing::Not(HasSubstr("\n0.001 "))));
    }
}

TEST_F(Pictures, GiveSurvivalTheIntervalOfEachShare) {
    const nlohmann::json point = points_of("run --layout '>><<' --trials 100 --confidence 0.9 --out kept").at(0);
    EXPECT_THAT(script_of("plot kept --kind survival"),
                testing::AllOf(HasSubstr("filledcurves"), HasSubstr("90% interval")));
    const Interval interval = interval_of_share(100 - point["histogram"][0][1].get<std::uint64_t>(), 100, 0.9);
    EXPECT_THAT(read_file("out.dat"), HasSubstr(fmt::format("\n2 {0} {1}\n4 {0} {1}\n", interval.low, interval.high)));
}

TEST_F(Pictures, NameWhatALogAxisLeavesOut) {
    points_of("run -n 6 -k 2 -p 0,0.01,0.1 -q 0,1 --trials 200 --out kept");
    EXPECT_THAT(ringmarch("plot kept --x-scale log --out a.svg").err, HasSubstr("left out, off the log axis: p = 0\n"));
    EXPECT_THAT(texts_in("a.svg"), Contains("(left out, off the log axis: p = 0)"));
    EXPECT_THAT(script_of("plot kept --kind heatmap --x-scale log"), HasSubstr("set logscale x; set xtics ('0' "));
    for (const std::string kind : {"histogram", "survival"}) {
        ringmarch("plot kept --x-scale log --out a.svg --kind " + kind);
        EXPECT_THAT(texts_in("a.svg"), Contains(HasSubstr("off the log axis: T = 0, in up to")));
    }
    points_of("run -m 1,10,20 --trials 20 --out few");
    EXPECT_THAT(ringmarch("plot few --y-scale log --out a.svg").err,
                HasSubstr("mean of 0 is off the log axis: m = 1\n"));
    points_of("run -m 2,100 --max-steps 2 --trials 20 --out cut");
    EXPECT_THAT(ringmarch("plot cut --kind survival --out a.svg").err, HasSubstr("no trial has finished: m = 100\n"));
}

TEST_F(Pictures, ClipABandThatReachesZero) {
    const nlohmann::json points = points_of("run -p 0.1,0.2,0.3 --trials 2 --out kept");
    ASSERT_TRUE(std::ranges::any_of(points, [](const nlohmann::json& point) { return point["ci_low"] == 0; }));
    EXPECT_THAT(ringmarch("plot kept --y-scale log --out a.svg").err, HasSubstr("band clipped"));
    // The band's polygons reach from the first point to the last.
    const std::string svg = read_file("a.svg");
    const std::string band =
        svg.substr(svg.find("gnuplot_plot_1"), svg.find("gnuplot_plot_2") - svg.find("gnuplot_plot_1"));
    const std::regex corner("([0-9.]+),[0-9.]+ ");
    std::set<std::string> columns;
    for (std::sregex_iterator match(band.begin(), band.end(), corner); match != std::sregex_iterator(); ++match)
        columns.insert((*match)[1]);
    EXPECT_EQ(columns.size(), 3U) << band;
}

TEST_F(Pictures, ReplaceOnlyTheirOwnFiles) {
    points_of("run --trials 200 --out kept");
    for (const std::string name : {"x.png", "x.svg", "x.pdf"}) {
        for (const std::string& mine : {name, std::string("x.gp.tmp"), std::string("x.dat.tmp")})
            write_file(mine, "mine");
        script_of("plot kept", name);
        script_of("plot kept --kind survival", name);
        for (const std::string& mine : {name + ".1.bak", std::string("x.gp.tmp"), std::string("x.dat.tmp")})
            EXPECT_EQ(read_file(mine), "mine") << mine;
        std::string retouched = read_file(name);
        ++retouched[1000];
        write_file(name, retouched);
        script_of("trace --trial 0", name);
        EXPECT_EQ(read_file(name + ".2.bak"), retouched);
    }
    EXPECT_FALSE(fs::exists("x.gp.1.bak"));
}

}  // namespace
}  // namespace ringmarch
