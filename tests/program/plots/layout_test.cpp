// Many lines, log cells, and sizes for print.

#include <fmt/format.h>

#include <regex>

#include "support/plotting.hpp"

namespace ringmarch {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

class Layouts : public Plotting {
  protected:
    static std::vector<std::string> all_of(const std::string& pattern, const std::string& text) {
        std::vector<std::string> found;
        const std::regex wanted(pattern);
        for (std::sregex_iterator match(text.begin(), text.end(), wanted); match != std::sregex_iterator(); ++match)
            found.push_back((*match)[1]);
        return found;
    }
};

TEST_F(Layouts, NameAFewLinesInOrderWithDashesOfTheirOwn) {
    points_of("run -n 12,4,8,6,10,14 -k 2 --density 0.5 -r 0.1:0.7:0.1 --trials 40 --out kept");
    const std::string script = script_of("plot kept");
    EXPECT_THAT(all_of("title \"n = ([0-9]+)\"", script), testing::ElementsAre("4", "6", "8", "10", "12", "14"));
    const std::vector<std::string> dashes = all_of("dashtype (\\S+)", script);
    EXPECT_EQ(std::set(dashes.begin(), dashes.end()).size(), 6U);
    EXPECT_THAT(script, Not(HasSubstr("cbrange")));
}

TEST_F(Layouts, ColourManyLinesByTheirParameter) {
    points_of("run -n 43:4:-1 -k 2 --density 0.5 -q 0,1 -r 0.1,0.2,0.3 --trials 40 --out kept");
    const std::string script = script_of("plot kept --x r --where 'n<=15'");
    EXPECT_THAT(script, AllOf(HasSubstr("set cbrange [4:15]"), HasSubstr("title \"q = 1\""), Not(HasSubstr("\"n = "))));
    EXPECT_EQ(all_of("linewidth \\S+ linecolor palette cb (15)", script).size(), 2U);
    EXPECT_THAT(script_of("plot kept --x r"), HasSubstr("set cbrange [4:43]"));
}

TEST_F(Layouts, GiveALogMapRoundTicksAndItsZeroACell) {
    points_of("run -n 4:40:log5 -k 2 --density 0.5 -p 0,1e-4:0.1:log7 --until local --trials 40 --out kept");
    const std::string script = script_of("plot kept --kind heatmap");
    EXPECT_THAT(all_of("'([^']+)' [-0-9.e]+[,)]", script),
                testing::IsSupersetOf({"0", "10⁻⁴", "10⁻³", "10⁻²", "10⁻¹", "5", "10", "20"}));
    EXPECT_EQ(all_of("\n([0-9])", read_file("out.dat")).size(), 40U);
}

TEST_F(Layouts, DrawAnObservableAgainstAParameter) {
    const std::vector<Row> rows =
        parse_csv(ringmarch("observe -n 8 --density 0.2,0.6,0.4 --at 5,20 --trials 40 --format csv --out kept").out);
    for (const auto& [flag, step] : {std::pair{"", "20"}, {" --at 5", "5"}}) {
        EXPECT_THAT(script_of(std::string("plot kept --observable order --x density") + flag),
                    HasSubstr(fmt::format("t = {}\"", step)));
        for (const Row& row : rows) {
            if (row.at("observable") != "order") continue;
            const std::string line = fmt::format("\n{} {} {} {}\n", row.at("true_density"), row.at("mean"),
                                                 row.at("ci_low"), row.at("ci_high"));
            EXPECT_EQ(read_file("out.dat").find(line) != std::string::npos, row.at("t") == step) << line;
        }
    }
    expect_refusal("plot kept --x density --at 6", {"--at 6", "was not observed"});
    expect_refusal("plot kept --x p", {"do not sweep it"});
}

TEST_F(Layouts, GrowForAKeyThatHasNoPlaceInside) {
    points_of("run -n 8,10,12 -k 2 --density 0.4,0.5 -r 0.1:0.7:0.2 --trials 40 --out kept");
    const std::string script = script_of("plot kept --size column", "a.pdf");
    EXPECT_THAT(script, HasSubstr("set key at screen"));
    EXPECT_GT(std::stod(all_of("size 3.400,(\\S+)", script).at(0)), 3.2);
    EXPECT_THAT(script_of("plot kept --size 3.4x2.7in", "a.pdf"), HasSubstr("size 3.400,2.700"));
    points_of("run -n 8,10 -k 2,3 --density 0.4,0.5 -r 0.1:0.7:0.2 --max-steps 60 --trials 40 --out eight");
    EXPECT_THAT(script_of("plot eight --size column --title 'a\nb\nc'"), HasSubstr("n = 10, k = 3, density = 0.5"));
}

TEST_F(Layouts, NameALongStartByItsChecksum) {
    points_of("run --layout '>" + std::string(80, '.') + "<' --trials 40 --out kept");
    EXPECT_THAT(script_of("plot kept"), testing::ContainsRegex("n = 82, k = 1, layout with CRC [0-9]+, q = 1"));
}

TEST_F(Layouts, HaveTheSizeThatWasAskedFor) {
    points_of("run -r 0.1,0.2 --trials 40 --out kept");
    EXPECT_THAT(script_of("plot kept --size column", "a.pdf"), HasSubstr("size 3.400,2.700 font 'sans,8'"));
    EXPECT_THAT(script_of("plot kept --size 12.7x7.62cm", "a.pdf"), HasSubstr("size 5.000,3.000"));
    EXPECT_THAT(script_of("plot kept kept --size column", "a.pdf"), HasSubstr("layout 2,1"));
    expect_refusal("plot kept --size 9x6", {"--size 9x6", "9x6cm"});
    expect_refusal("plot kept kept kept --size 2x2in", {"--size", "no room"});
}

}  // namespace
}  // namespace ringmarch
