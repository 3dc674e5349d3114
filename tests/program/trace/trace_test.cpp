#include <fmt/format.h>

#include <sstream>

#include "diagnostics/sample_points.hpp"
#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Tracing : public ProgramTest {
  protected:
    std::vector<json> lines_of(const std::string& arguments) {
        std::istringstream text(ringmarch("trace --format json " + arguments).out);
        std::vector<json> lines;
        for (std::string line; std::getline(text, line);) lines.push_back(json::parse(line));
        return lines;
    }

    static std::string flags_of(const Point& point) {
        std::string start = fmt::format("-m {}", fixed_locusts(point).value_or(0));
        if (const auto* density = std::get_if<Density>(&point.start))
            start = fmt::format("--density {}", density->chance);
        if (const auto* layout = std::get_if<Layout>(&point.start)) start = fmt::format("--layout '{}'", layout->text);
        return fmt::format("-n {} -k {} {} -q {} -p {} -r {} --until {} --max-steps {}", point.n, point.k, start,
                           point.q, point.p, point.r, name_of(point.until), point.max_steps);
    }
};

TEST_F(Tracing, EndsAsTheRunDid) {
    std::size_t seed = 0;
    std::set<std::string> outcomes;
    for (const Point& point : detail::sample_points(41, 91, 20'000)) {
        const std::string flags = fmt::format("{} --seed {}", flags_of(point), ++seed);
        points_of("run --trials 40 --per-trial trials.csv " + flags);
        const Row row = parse_csv(read_file("trials.csv")).at(seed * 7 % 40);
        const std::vector<json> lines = lines_of(fmt::format("{} --trial {}", flags, row.at("trial")));
        ASSERT_EQ(lines.size(), std::stoul(row.at("steps")) + 2) << flags;
        EXPECT_EQ(lines.back()["outcome"], row.at("outcome")) << flags;
        EXPECT_EQ(lines.back()["steps"], std::stoul(row.at("steps"))) << flags;
        outcomes.insert(row.at("outcome"));
    }
    EXPECT_EQ(outcomes.size(), 3U);
}

TEST_F(Tracing, AWindowShowsTheSameStatesAndTheSameEnd) {
    const json point = points_of("run -n 12 -k 3 -p 0.002 --trials 20").at(0);
    const std::string trace = "-n 12 -k 3 -p 0.5,0.002 --point 1 --phases --trial " + point["longest_trial"].dump();
    const std::vector<json> whole = lines_of(trace);
    EXPECT_EQ(whole.back()["steps"], point["histogram"].back()[0]);
    EXPECT_EQ(lines_of(trace + " --from 700 --to 702"),
              (std::vector{whole.at(700), whole.at(701), whole.at(702), whole.back()}));
}

TEST_F(Tracing, NamesTheStructuresAndTheEvents) {
    const std::string text = ringmarch("trace --layout '>..<..../...>..>./>.><....' --trial 0 --to 1 --phases").out;
    for (const char* phrase :
         {">.><....  segments >0-2 <3; compact >0-2 <3; deadlocked >0-2|<3", "look: threatened at (0, 0) (3, 0)",
          "conflict at (2, 2)", "rational switch from (1, 0) to track 1", "after the march"}) {
        EXPECT_THAT(text, HasSubstr(phrase));
    }
}

TEST_F(Tracing, RefusesWhatItCannotShow) {
    expect_refusal("trace -p 0,0.5 --trial 0", {"--point"});
    expect_refusal("trace --layout '><' --trial 0 --from 5", {"--from 5", "ends after 1"});
    expect_refusal("trace --trial 0 --from 5 --to 4", {"--to 4"});
    expect_refusal("trace", {"--trial"});
}

}  // namespace
}  // namespace ringmarch
