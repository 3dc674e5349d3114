#include "support/program.hpp"

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class TypedInput : public ProgramTest {
  protected:
    nlohmann::json quick(const std::string& options) { return points_of("run --max-steps 3 " + options); }

    /// What a run says before it starts.
    std::string first_words(const std::string& options) {
        const Finished run = ringmarch("run --max-steps 3 " + options);
        EXPECT_EQ(run.status, 0) << run.err;
        return run.err.substr(0, run.err.find("ringmarch: running"));
    }
};

TEST_F(TypedInput, FlagsReadAsTheirCleanForms) {
    const std::vector<std::pair<std::string, std::string>> cases{
        {"--trials 10,000", "--trials 10000"},
        {"--trials '10 000'", "--trials 10000"},
        {"--trials 10k", "--trials 10000"},
        {"--layout '>' --trials 1M", "--layout '>' --trials 1000000"},
        {"-p 1/50", "-p 0.02"},
        {"-p '[0.1, 0.2]'", "-p 0.1,0.2"},
        {"-p=0.1 -n=8", "-p 0.1 -n 8"},
        {"-p 0.1 -p 0.2 --erratic=0.3,0.1", "-p 0.1,0.2,0.3"},
        {"-p 0.5:0.1:-0.1", "-p 0.5,0.4,0.3,0.2,0.1"},
        {"-p 0:1:lin11", "-p 0:1:0.1"},
        {"-m 1,000 -m 2k -n 500 --trials 2", "-m 1000,2000 -n 500 --trials 2"},
        {"--layout '1 0 -1/\u2192 \u00B7 \u00B7'", "--layout '>.</>..'"}};
    for (const auto& [typed, clean] : cases) EXPECT_EQ(quick(typed), quick(clean)) << typed;
    expect_refusal("run --trials 5 --trials 6", {"--trials"});
}

TEST_F(TypedInput, ConfigsAndStartFilesReadAsTheirCleanForms) {
    write_file("short.toml", "n = 8\nk = 2\nm = 5\nq = 0.5\np = '1/50'\nr = '10%'\ntrials = '1,000'");
    EXPECT_EQ(quick("short.toml"), quick("-n 8 -k 2 -m 5 -q 0.5 -p 0.02 -r 0.1 --trials 1000"));
    const nlohmann::json expected = quick("--layout '>.<./..><'");
    write_file("lines.toml", "layout = \"\"\"\n>.<.\n..><\n\"\"\"");
    EXPECT_EQ(quick("lines.toml"), expected);
    for (const char* text : {"> . < .\n. . > <", ">\t.\t<\t.\n.\t.\t>\t<", "1,0,-1,0\n0,0,1,-1", "1;0;-1;0\n0;0;1;-1",
                             "\u2192\u00B7\u2190\u00B7\n\u00B7\u00B7\u2192\u2190"}) {
        write_file("start.txt", text);
        EXPECT_EQ(quick("--start start.txt"), expected) << text;
    }
}

TEST_F(TypedInput, WhatIsLikelyMeantOtherwiseIsRefusedWithEachSpelling) {
    expect_refusal("run -p 0:0.1:1", {"third number of a range is its step", "write 0:1:0.1"});
    expect_refusal("run -p 0:1:11", {"third number of a range is its step", "write 0:1:lin11"});
    expect_refusal("run --trials 10.000", {"write 10000", "10 for 10"});
    expect_refusal("run --seed 100,200", {"one seed"});
    expect_refusal("run --per-trial -", {"/dev/stdout", "./-"});
    expect_refusal("run --out '$HOME/runs'", {"only a shell", "./$HOME/runs"});
    write_file("c.toml", "trials = 10.000");
    expect_refusal("run c.toml", {"c.toml:1: trials 10.000", "write 10000"});
    write_file("c.toml", R"(layout = [">.<./..><", "><../..><"])");
    expect_refusal("run c.toml", {"c.toml:1: layout", "For one arena", "for several"});
    write_file("start.txt", ">.<./..><\n><../..><");
    expect_refusal("run --start start.txt", {"start.txt:1", "For one arena", "for several"});
}

TEST_F(TypedInput, WhatKeepsADoubtfulMeaningIsToldBeforeTheRun) {
    EXPECT_THAT(first_words("-n 1,500 --trials 1"), HasSubstr("write [1, 500] for that, or 1500"));
    EXPECT_THAT(first_words("--precision 0.5"), HasSubstr("write 50% for that, or 0.5%"));
    EXPECT_THAT(first_words("--confidence 0.05"), HasSubstr("write 0.95"));
    EXPECT_THAT(first_words("--out results.csv"), HasSubstr("--format csv"));
    write_file("column.txt", "1\n0\n-1\n");
    EXPECT_THAT(first_words("--start column.txt"), HasSubstr("3 tracks of one cell"));
    write_file("c.toml", "out = 'runs/$JOB'");
    EXPECT_THAT(first_words("c.toml"), HasSubstr("expands no variable"));
    EXPECT_EQ(first_words("-n 10,100 -k '[1, 100]' --precision 50% --confidence 0.5 --trials 1 --out kept"), "");
}

TEST_F(TypedInput, AConfigsCapIsNamedFirstAndCanBeLifted) {
    const std::string small = " -n 4 -k 2 --density 0.5 -r 0.1 --precision 0.5%";
    const std::string words = ringmarch("run stalls" + small).err;
    EXPECT_THAT(words.substr(0, words.find('\n')),
                testing::ContainsRegex("stalls.toml:7: trials 30000.*--trials none"));
    EXPECT_THAT(words, testing::ContainsRegex("the cap of [^ ]*stalls.toml:7: trials 30000 came first; --trials none"));
    EXPECT_EQ(points_of("run stalls --trials none" + small), points_of("run -p 0.02" + small));
    write_file("c.toml", "precision = '5%'");
    EXPECT_THAT(first_words("c.toml --trials 1e5"), testing::ContainsRegex("c.toml:1: precision 5%.*--precision none"));
    EXPECT_EQ(quick("c.toml --trials 1e5 --precision none").at(0)["trials"], 100'000);
    expect_refusal("run --trials none", {"--precision"});
}

TEST_F(TypedInput, AMisspeltWordGetsTheLikelyOne) {
    expect_refusal("rnu -p 0.1 --trials 5", {R"(unknown command "rnu"; did you mean "run"?)"});
    expect_refusal("run --trails=5 -p 0.1", {R"(did you mean "--trials"?)"});
    expect_refusal("run first second third", {"second was not expected"});
    expect_refusal("run -z", {"-z was not expected"});
    expect_refusal("-p 0.1", {"an option comes after a command"});
}

TEST_F(TypedInput, ATildeIsTheHomeFolder) {
    fs::create_directories("home/study");
    write_file("home/arena.txt", ">.<");
    write_file("home/study/c.toml", "out = '~/runs'\nstart = '~/arena.txt'\nper_trial = '~/t.csv'\ntrials = 5");
    const auto at_home = [&](const std::string& arguments) {
        return shell("env HOME=\"$PWD/home\" ringmarch " + arguments);
    };
    for (const char* arguments : {"run '~/study/c.toml'", "run --trials 5 --out=~/flag", "report '~/runs'",
                                  "merge '~/runs' --out=~/merged", "trace '~/merged' --trial 0"}) {
        EXPECT_EQ(at_home(arguments).status, 0) << arguments;
    }
    for (const char* name : {"runs/store.json", "flag/store.json", "merged/store.json", "t.csv"})
        EXPECT_TRUE(fs::exists(fs::path("home") / name)) << name;
    EXPECT_FALSE(fs::exists("~"));
    EXPECT_EQ(at_home("run --trials 5 --out ./~/runs").status, 0);
    EXPECT_THAT(at_home("run '~/study/c.toml'").err,
                testing::AllOf(HasSubstr("write ./~/runs"), HasSubstr("/home/runs")));
}

}  // namespace
}  // namespace ringmarch
