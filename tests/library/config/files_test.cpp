#include <boost/algorithm/string/replace.hpp>
#include <random>

#include "config/reading.hpp"
#include "experiment/parts.hpp"
#include "support/engines.hpp"
#include "support/saving.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

Experiment experiment_in(const std::string& bytes) {
    return read_experiment(parse_config(decode_text(bytes), "sweep.toml"));
}

TEST(Configs, ReadAlikeHoweverTheyAreSaved) {
    const std::string clean =
        "# a sweep\nlength = [8, \"10:12\"]\nerratic = \"10%\"\nuntil = \"Global\"\nmax-steps = 1e3\ntrials = "
        "1_000_000\n";
    const Experiment expected = experiment_in(clean);
    ASSERT_EQ(expected.points.size(), 4U);
    EXPECT_EQ(expected.points[1], erratic_point(10, 5, Density{0.1}, 0.1, 1000));
    EXPECT_EQ(expected.trials, 1'000'000U);
    for (const std::string& bytes : as_people_save(clean)) {
        EXPECT_EQ(experiment_in(bytes).points, expected.points) << bytes;
        EXPECT_EQ(demand_of(experiment_in(bytes), 0), demand_of(expected, 0)) << bytes;
    }
}

TEST(Configs, ErrorsNameTheFileTheLineAndTheCure) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"\n\n\ntrails = 5", R"(sweep.toml:4: unknown key "trails"; did you mean "trials"?)"},
        {"p = 0.1\nerratic = 0.2", "twice"},
        {"erratic = \"0,02\"", "decimal comma"},
        {"erratic = [\"0,5\"]", "decimal comma"},
        {"erratic = 0,02", "decimal comma"},
        {"\nerratic = 1.5", "sweep.toml:2: erratic 1.5: must be between 0 and 1"},
        {"erratic = nan", "not a number"},
        {"erratic = true", "must be a number"},
        {"erratic = []", "not a number"},
        {"until = global", "quotes"},
        {boost::replace_all_copy(std::string(300'000, 'a'), "a", "a.") + "a = 1", "too many dots"},
        {"p = " + std::string(300'000, '['), "nested"},
        {"trials = 10k", R"(sweep.toml:1: trials = 10k)"},
        {"precision = 1%", R"(straight quotes: "global", "0:1:0.1", "1%")"},
        {"seed = 1.2345678901234568e18", "may have been rounded"},
        {"until = \xE2\x80\x9Cglobal\xE2\x80\x9D", "straight quotes"},
        {"densit\u00E9 = 0.5", "sweep.toml:1: densit"},
        {"[run]\ntrials = 5", "no sections"},
        {"p = [0.1, }", "sweep.toml:1:"},
        {"[.]", "sweep.toml:1:"},
        {"trials = [10, 100]", "one value"},
        {"out = ['a', 'b']", "one value"},
        {"length = [\n1.000,\n2.000]", "write 1000"},
        {"erratic = 0,1", "decimal comma"},
        {"layout = \"\"\"\n>.<", "sweep.toml:"},
        {"trials = 5\nTrials = 6", "twice"},
        {"density = 0.5\nlocusts = 5", "one start"}};
    for (const auto& one : cases) EXPECT_THAT([&] { experiment_in(one.first); }, refuses_with(one.second)) << one.first;
}

TEST(Configs, TakeOrdinaryNumbersAndLayouts) {
    const Experiment clean = experiment_in("layout = '>.</..>'\nerratic = [0.02, 0.5]\nswitching = 1\ntrials = 10000");
    for (const char* text : {"layout = ['>.<', '..>']\np = ['1/50', '.5']\nQ = 1.000\ntrials = '10,000' # of each",
                             "layout = [\n  [1, 0, -1],\n  [0.0, 0, 1.0],\n]\np = ['2%', 5e-1]\ntrials = 1_0000.0",
                             "layout = \"\"\"\n  \u2192 \u00B7 \u2190  # it's [odd]\n  ..\\\n>\n\"\"\" # so\np = "
                             "'[0.02 0.5]'\ntrials = '10k'"}) {
        EXPECT_EQ(experiment_in(text).points, clean.points) << text;
        EXPECT_EQ(experiment_in(text).trials, clean.trials) << text;
    }
    EXPECT_EQ(experiment_in("layout = [1, 0, -1]").points, experiment_in("layout = '>.<'").points);
    EXPECT_EQ(experiment_in("out = 'a\u3000\u2013 10.000'").out, "a\u3000\u2013 10.000");
}

TEST(Configs, AStartAmongTheFlagsReplacesTheirs) {
    Settings settings = parse_config("length = 9\ndensity = 0.5\nseed = 4", "sweep.toml");
    Settings flags;
    flags.set("layout", "><./...");
    settings.override_with(flags);
    EXPECT_EQ(read_experiment(settings).points.at(0).start, Start{Layout{"><./..."}});
    EXPECT_EQ(read_experiment(settings).seed, 4U);
}

TEST(Files, ThatAreNotUtf8AreToldToBeSavedAsThat) {
    using namespace std::string_literals;
    for (const std::string& bytes :
         {"\xFF\xFEp\0\n\0"s, "p\0\n\0"s, "# caf\xE9\np\n"s, "PK\3\4\x14\0"s, "\xD0\xCF\x11\xE0"s})
        EXPECT_THAT([&] { decode_text(bytes); }, refuses_with("save it as UTF-8, or if it is a workbook, as CSV"));
}

TEST(StartFiles, GiveBackRandomArenasHoweverTheyAreSaved) {
    std::mt19937 random(1);
    for (int round = 0; round < 100; ++round) {
        Arena arena(static_cast<int>(2 + random() % 70), static_cast<int>(1 + random() % 6));
        std::string text;
        for (int track = 0; track < arena.tracks(); ++track) {
            for (int x = 0; x < arena.length(); ++x)
                arena.set(x, track, static_cast<Cell>(static_cast<int>(random() % 3) - 1));
            text += arena.track_text(track) + (random() % 2 == 0 ? "\n" : "  # a remark/with a slash\n");
        }
        EXPECT_EQ(Arena::parse(arena.text()), arena);
        for (const std::string& bytes : as_people_save(text))
            EXPECT_EQ(parse_start_file(decode_text(bytes), "start.txt"), arena.text());
    }
}

TEST(StartFiles, ErrorsNameTheLine) {
    EXPECT_THAT([] { parse_start_file("# two tracks\n>..<\n\n>.<\n", "start.txt"); },
                refuses_with("start.txt:4: >.<: has 3 cells"));
    EXPECT_THAT([] { parse_start_file(">.x<", "start.txt"); }, refuses_with("start.txt:1: >.x<: cell 3"));
    EXPECT_THAT([] { parse_start_file("# nothing\n", "start.txt"); }, refuses_with("no track"));
}

}  // namespace
}  // namespace ringmarch::detail
