// Tables of points, as people save them.

#include <fmt/format.h>

#include "ringmarch/config.hpp"
#include "ringmarch/sweep.hpp"
#include "support/engines.hpp"
#include "support/folder.hpp"
#include "support/saving.hpp"

namespace ringmarch::detail {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class PointTables : public FolderTest {
  protected:
    using Options = std::map<std::string, std::string>;

    static Settings settings_for(const std::string& bytes, const Options& options) {
        write_file("t.csv", bytes);
        Settings settings;
        settings.set("points", "t.csv");
        for (const auto& [key, text] : options) settings.set(key, text);
        return settings;
    }

    static Experiment read(const std::string& bytes, const Options& options = {}) {
        return read_experiment(settings_for(bytes, options));
    }

    static std::string doubts(const std::string& bytes, const Options& options = {}) {
        const Settings settings = settings_for(bytes, options);
        std::string text;
        for (const Message& doubt : doubts_about(settings, read_experiment(settings))) text += doubt.text() + "\n";
        return text;
    }

    static std::string refusal(const std::string& bytes, const Options& options = {}) try {
        read(bytes, options);
        return "none";
    } catch (const InputError& error) {
        return error.what();
    }

    static std::vector<Point> alone(const std::vector<Sweep>& rows) {
        std::vector<Point> points;
        points.reserve(rows.size());
        for (const Sweep& row : rows) points.push_back(points_of(row).at(0));
        return points;
    }
};

TEST_F(PointTables, ReadAlikeHoweverTheyAreSaved) {
    const std::vector<Point> expected =
        alone({{.n = {30}, .start = {Density{0.25}}, .p = {0.02}}, {.n = {1200}, .start = {Density{0.1}}, .p = {0.5}}});
    std::vector<std::string> texts = as_people_save("n,density,p\n30,0.25,0.02\n1200,,0.5\n");
    texts.insert(texts.end(),
                 {
                     "n;density;p\n30;0,25;0,02\n1200;;0,5\n",
                     "sep=;\nn;density;p\n30,0;25%;2E-02\n1 200;NA;0,5",
                     "Length\tDENSITY\tErratic\n30.0\t0.25\t0.02\n1200.0\tNaN\t0.5\n",
                     ",n,density,p\n0,30,0.25,0.02\n1,1200,,0.5\n",
                     "Unnamed: 0,n,density,p\n0,30,0.25,0.02\n1,1200,<NA>,0.5\n",
                     "\"\",\"n\",\"density\",\"p\"\n\"1\",30,0.25,0.02\n\"2\",1200,NA,0.5\n",
                     "\"n\" \"density\" \"p\"\n\"1\" 30 0.25 0.02\n\"2\" 1200 NA 0.5\n",
                     "# n density p\n3.0e+01 2.5e-01 2.0e-02\n1.2e+03 nan 5.0e-01\n",
                     "Points for referee 2, May,,\n,,\nn,density,p\n30,0.25,0.02\n,,\n\n\"1,200\",N/A,0.5\n,,",
                     "Sweep of p\n2027-01-02\n# n = 30, k = 5\nn,density,p\n30,0.25,0.02\n1200,,0.5\n",
                     "      n  density     p\n0    30     0.25  0.02\n1  1200      NaN  0.50\n",
                     "Sweep of p\n2027-01-02\nn, density, p\n30,0.25,0.02\n1200,,0.5\n",
                     "n, density, p,\n30, 0.25, 1/50,\n# the long ring\nn, density, p,\n1200, , .5,\n",
                 });
    for (const std::string& text : texts) {
        EXPECT_THAT(read(text).rows.labels, testing::Each(testing::IsEmpty())) << text;
        EXPECT_EQ(read(text).points, expected) << text;
        EXPECT_EQ(doubts(text), "") << text;
    }
    EXPECT_EQ(read("p\n0,02\n").points, alone({{.p = {0.02}}}));
}

TEST_F(PointTables, GiveEachRowItsOwnStartGoalAndDemand) {
    write_file("mine.txt", ">.<\n.>.\n");
    const Experiment experiment = read(
        "n,density,m,two_segments,layout,start,until,trials,precision\n"
        "8,0.5,,,,,,7,\n"
        ",,12,,,,global,,2%\n"
        "20,,,3,,,,50,2%\n"
        ",,,,>.</<..,,,,\n"
        ",,,,,mine.txt,,,\n",
        {{"length", "9"}, {"switching", "0.5"}});
    EXPECT_EQ(experiment.points, alone({{.n = {8}, .start = {Density{0.5}}, .q = {0.5}},
                                        {.n = {9}, .start = {Locusts{12}}, .q = {0.5}, .until = Goal::global},
                                        {.n = {20}, .start = {TwoSegments{3}}, .q = {0.5}},
                                        {.start = {Layout{">.</<.."}}, .q = {0.5}},
                                        {.start = {Layout{">.</.>."}}, .q = {0.5}}}));
    EXPECT_THAT(experiment.demands, ElementsAre(PointDemand{7}, PointDemand{{}, 0.02}, PointDemand{50, 0.02},
                                                PointDemand{default_trials}, PointDemand{default_trials}));
}

TEST_F(PointTables, HaveTheDefaultGoalOfASweep) {
    EXPECT_EQ(read("p\n0\n0.1\n").points, points_of({.p = {0, 0.1}}));
    EXPECT_EQ(read("n\n5\n6\n").points, points_of({.n = {5, 6}}));
    EXPECT_EQ(read("n,p\n5,0\n5,\n", {{"erratic", "0.1"}}).points, points_of({.n = {5}, .p = {0, 0.1}}));
}

TEST_F(PointTables, KeepARepeatedRowOnce) {
    const Experiment experiment = read("n,p\n9,0.1\n5,0.1\n9.0,10%\n");
    EXPECT_EQ(experiment.points, points_of({.n = {9, 5}, .p = {0.1}}));
    EXPECT_THAT(experiment.rows.points, ElementsAre(0, 1, 0));
}

TEST_F(PointTables, RefuseABadCellByItsLineAndColumn) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"title\n\nn,p\n5,0.1\n6,1.5\n", "t.csv:5: column 2 (p), 1.5: must be between 0 and 1"},
        {"n,p\n5.5,0.1\n", "t.csv:2: column 1 (n), 5.5: "},
        {"n,p\n5,0.1:0.3\n", "no range"},
        {"n,p\n5,0,1\n", "t.csv:2: has 3 cells, and the header 2; decimal commas need semicolons"},
        {"n;trials\n5;10,000\n", "write 10000 if it marks thousands, or 10 for 10"},
        {"n,until\n5,soon\n", "column 2 (until), soon: must be one of local, global"},
        {"density,m\n0.1,4\n", "give one start"},
        {"n,trials\n5,10\n5,20\n", "t.csv:3: is the point of t.csv:2 with other trials"},
        {"n,seed\n5,1\n6,2\n", "a run has one"},
        {"n,seed\n5,1.84467E+19\n", "may have been rounded"},
        {"n,p\n\"5,0.1\n6,0.1\n", "t.csv:2: a quote is never closed"},
        {"n,length\n5,5\n", "both give length"},
        {"n,desnity\n5,0.1\n", R"(column 2 (desnity) is unknown; did you mean "density"?)"},
        {"n,n_trials\n5,10\n", R"(did you mean "trials"?)"},
        {"n,p (%)\n5,10\n", R"(did you mean "erratic"?)"},
        {"5,0.1\n6,0.2\n", "no column has a known name"},
        {"p,density\n0.1,0.2\n#DIV/0!,0.4\n#REF!,0.5\n", "t.csv:3: column 1 (p), #DIV/0!: is a spreadsheet's error"},
        {"p\n#N/A\n0.1\n", "t.csv:2: column 1 (p), #N/A"},
        {"n,p\n5,####\n", "column 2 (p)"},
        {"n,p,\n5,0,1\n", "t.csv:2: column 3 has a number and no name"},
        {"\"name\",\"p\"\n\"a\",0,1\n", "has 3 cells"},
        {"n k p\n5 0.1\n", "t.csv:2: has 2 cells"},
        {"   n  ...  p\n0  5  ...  1\n", "were not printed"},
        {"n,p\n# so, \"a\n5,0.1\n6,\"0.2\"\n", "t.csv:2"},
        {"name,p\na,0.1\nEnd of report\n", "t.csv:3: has 1 cells"},
        {"name,p\na,density\nb,0.3\n", "t.csv:2: column 2 (p), density"},
        {"n,p\n", "has no row"},
        {"", "is empty"},
    };
    for (const auto& [text, words] : cases) EXPECT_THAT(refusal(text), HasSubstr(words)) << text;
    EXPECT_THAT(refusal("n\n5\n", {{"erratic", "0.1,0.2"}}), HasSubstr("takes one value beside `points`"));
}

TEST_F(PointTables, GiveBackOtherColumnsAsLabels) {
    const auto expect = [](const std::string& text, const std::vector<Point>& points, const RowLabels& last) {
        const Experiment experiment = read(text);
        EXPECT_EQ(experiment.points, points) << text;
        EXPECT_EQ(experiment.rows.labels.back(), last) << text;
        EXPECT_EQ(doubts(text), "") << text;
    };
    const std::vector<Point> two = points_of({.start = {Density{0.2}}, .p = {0.1, 0.3}});
    expect("id density p note\n1 0.2 0.1 5\n2 0.2 0.3 6\n", two, {{"id", "2"}, {"note", "6"}});
    expect("%row   source   density   p\n1      none     0.2      0.1\n2      none     0.2       3e-01\n", two,
           {{"%row", "2"}, {"source", "none"}});
    expect(
        "\"Sweep results\"\n\"[run]\",\"density\",\"p\",\"mean heading of locusts\"\n\"1\",\"0.2\",\"0.1\",\"0.31\"\n"
        "\"2\",\"0.2\",\"0.3\",\"0.41\"\n",
        two, {{"[run]", "2"}, {"mean heading of locusts", "0.41"}});
    expect("x,density,p,x,\n#1,0.2,0.1,,\n#2,0.2,0.3,NA,see\n", two, {{"x", "#2"}, {"x_4", "NA"}, {"column_5", "see"}});
    EXPECT_EQ(read("p,locusts,quorum\n0.1,30,0.6000000000000001\n0.1,30,0.666666666666667\n").points,
              points_of({.start = {Locusts{30}}, .p = {0.1}, .quorum = {0.6, 2.0 / 3}}));
}

TEST_F(PointTables, RefuseOnlyNamesThatLikelyMeanAnOption) {
    for (const auto& [name, key] : {std::pair{"repeats", "trials"},
                                    {"numTrials", "trials"},
                                    {"n_runs", "trials"},
                                    {"trails", "trials"},
                                    {"densty", "density"},
                                    {"dens", "density"},
                                    {"locust density", "density"},
                                    {"Number of agents", "locusts"},
                                    {"stall probability", "stall"},
                                    {"noise", "erratic"},
                                    {"p\u200B", "erratic"},
                                    {"goal", "until"},
                                    {"random_seed", "seed"},
                                    {"lanes", "tracks"},
                                    {"precison", "precision"}}) {
        EXPECT_THAT(refusal(fmt::format("q,{}\n1,1\n", name)), HasSubstr(fmt::format(R"(did you mean "{}"?)", key)))
            << name;
    }
    for (const char* name :
         {"run", "replicate", "weight", "night", "speed", "estimate", "solution", "p_value", "start time", "T", "mean",
          "density_class", "why this many trials", "index", "q2", "x", "id", "threads"})
        EXPECT_EQ(refusal(fmt::format("q,{}\n1,1\n", name)), "none") << name;
    EXPECT_EQ(refusal("trials,repeats\n5,1\n"), "none");
}

TEST_F(PointTables, SayWhatTheyPassOver) {
    for (const char* line : {"#6,0.2", "# 6,0.2", "#REF!"})
        EXPECT_THAT(doubts(fmt::format("n,p\n5,0.1\n{}\n", line)), HasSubstr("t.csv:3: begins with #")) << line;
    EXPECT_THAT(doubts("n,trials\n5,10\n", {{"trials", "20"}}), HasSubstr("`trials = 20`: is passed over"));
    EXPECT_EQ(read("name,p\na,0.1\nb,\nNA,NA\n").rows.points.size(), 3U);
    EXPECT_THAT(doubts("name,p\na,0.1\nb,\n"), HasSubstr("t.csv:3: gives no option a value"));
    EXPECT_THAT(doubts("name,p\na,0.1\nb,0.2\nTotal,0.3\n"), HasSubstr("t.csv:4: may hold a spreadsheet's totals"));
    EXPECT_THAT(doubts("n,p\n5,0.1\n6\n"), HasSubstr("t.csv:3: has fewer cells"));
}

TEST_F(PointTables, StopAtTheRowPastTheLimit) {
    std::string text = "n\n";
    for (std::size_t row = 0; row <= max_points; ++row) text += "5\n";
    EXPECT_THAT(refusal(text + "\"never read"), HasSubstr("t.csv:100002: the table has more rows than the limit"));
}

}  // namespace
}  // namespace ringmarch::detail
