#include <fmt/format.h>

#include "support/plotting.hpp"

namespace ringmarch {
namespace {

using testing::HasSubstr;
using testing::Not;

class PlottingTime : public Plotting {
  protected:
    std::vector<Row> observed(const std::string& options) {
        return parse_csv(ringmarch("observe -n 8 -k 3 --trials 40 --format csv --out kept " + options).out);
    }
    static std::ptrdiff_t count_of(const std::string& text, const std::string& part) {
        std::ptrdiff_t count = 0;
        for (std::size_t at = 0; (at = text.find(part, at)) != std::string::npos; ++at) ++count;
        return count;
    }
};

TEST_F(PlottingTime, DrawsEachPointsOrderWithItsBand) {
    const std::vector<Row> rows = observed("-p 0,0.1 --at 0:40:10");
    const std::string script = script_of("plot kept");
    EXPECT_THAT(script, testing::AllOf(HasSubstr("title \"p = 0\""), HasSubstr("title \"p = 0.1\""),
                                       Not(HasSubstr("\nset logscale"))));
    EXPECT_EQ(count_of(script, "filledcurves"), 2);
    for (const Row& row : rows) {
        if (row.at("observable") != "order") continue;
        EXPECT_THAT(read_file("out.dat"), HasSubstr(fmt::format("\n{} {} {} {}\n", row.at("t"), row.at("mean"),
                                                                row.at("ci_low"), row.at("ci_high"))));
    }
}

TEST_F(PlottingTime, DrawsOccupancyAsTracksAgainstTime) {
    const std::vector<Row> rows = observed("-p 0.1,0.2 --at 0,10");
    EXPECT_EQ(count_of(script_of("plot kept --observable occupancy"), "boxxyerror"), 2);
    for (const Row& row : rows) {
        if (row.at("observable") != "occupancy") continue;
        const int t = std::stoi(row.at("t"));
        EXPECT_THAT(read_file("out.dat"),
                    HasSubstr(fmt::format("\n{} {} {} {} {}\n", t, row.at("track"), t - 5, t + 5, row.at("mean"))));
    }
    EXPECT_THAT(script_of("plot kept --observable all --where p=0.2", "all.svg"), HasSubstr("layout 3,4"));
}

TEST_F(PlottingTime, SaysWhatALogAxisLeavesOut) {
    observed("--density 0.6 -p 0.1 --at 0,1:1000:log7");
    EXPECT_THAT(script_of("plot kept"), HasSubstr("(t = 0 is off the log axis)"));
    EXPECT_THAT(script_of("plot kept --x-scale linear"), Not(HasSubstr("log axis")));
    EXPECT_THAT(script_of("plot kept --observable consensus --y-scale log"), HasSubstr("1 mean of 0"));
    EXPECT_EQ(count_of(ringmarch("plot kept --observable order,moved").err, "off the log axis"), 1);
}

TEST_F(PlottingTime, ShadesAFineSweepAndDrawsASingleStep) {
    observed("-p 0.01:0.3:0.01 --at 7");
    EXPECT_THAT(script_of("plot kept"), testing::ContainsRegex("yerrorbars pointtype [^\n]* linecolor palette"));
    EXPECT_EQ(count_of(read_file("out.dat"), "\n7 "), 30);
    EXPECT_THAT(script_of("plot kept --observable occupancy", "few.pdf"), HasSubstr("showing 6 of 30 points"));
}

TEST_F(PlottingTime, RefusesWhatDoesNotFitTheResults) {
    observed("--at 0");
    ringmarch("run --trials 9 --out times");
    expect_refusal("plot kept --kind survival", {"--kind", "--observable"});
    expect_refusal("plot kept --observable odrer", {"--observable odrer", "local_order"});
    expect_refusal("plot kept --x-scale log", {"nothing to plot"});
    expect_refusal("plot kept --observable conflicts --y-scale log", {"nothing to plot"});
    expect_refusal("plot times --observable order", {"--observable", "stopping times"});
}

}  // namespace
}  // namespace ringmarch
