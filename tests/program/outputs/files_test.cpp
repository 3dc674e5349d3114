#include <fmt/format.h>

#include <csignal>
#include <random>

#include "support/data.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;

class Outputs : public ProgramTest {
  protected:
    static constexpr const char* quick = "run -n 6 -k 2 -p 0.3,0.1 --trials 50";

    Finished run_with(const std::string& options) { return ringmarch(fmt::format("{} {}", quick, options)); }

    /// A limit on the size of files, in blocks of 512 bytes, stands in for the disk.
    Finished on_small_disk(const std::string& arguments) {
        return shell(fmt::format("sh -c 'ulimit -f 8; exec ringmarch {} --format csv'", arguments));
    }

    /// One of many ways to name `file`, which may be a new link with `ending`.
    static std::string some_name_of(const fs::path& file, const std::string& ending, std::mt19937& random) {
        std::string link = fmt::format("link{}{}", random(), ending);
        switch (random() % 7) {
            case 0: return file;
            case 1: return fs::absolute(file);
            case 2: return "kept/../" + file.string();
            case 3: return "'~/" + file.string() + "'";
            case 4: fs::create_hard_link(file, link); return link;
            case 5: fs::create_symlink(file, link); return link;
            default: fs::create_directory_symlink(".", link); return link / file;
        }
    }
};

TEST_F(Outputs, AnInputIsRefusedAsOne) {
    write_file("c.toml", "trials = 5\nstart = 'x.png.json'");
    write_file("x.png.json", ">.<");
    run_with("--out kept");
    expect_refusal("run c.toml --per-trial c.toml", {"--per-trial c.toml", "would write over c.toml"});
    expect_refusal("run c.toml --per-trial ./x.png.json", {"would write over x.png.json"});
    expect_refusal("trace c.toml --trial 0 --out x.png", {"--out x.png", "would write over x.png.json"});
    expect_refusal("run --per-trial kept/store.json", {"files of the store"});
    expect_refusal("run --out new --per-trial new/lock", {"files of the store new"});
    write_file("kept/summary.csv", ">.<");
    expect_refusal("run --start kept/summary.csv --out kept", {"--out kept", "would write over kept/summary.csv"});
}

TEST_F(Outputs, NoCommandChangesAFileThatItWasGivenToRead) {
    write_file("c.py", "trials = 5\nstart = 'x.png.json'");
    write_file("x.png.json", ">.<");
    run_with("--out kept");
    run_with("--out other --seed 1");
    const auto snapshot = [] { return std::tuple(read_file("c.py"), read_file("x.png.json"), contents_of("kept")); };
    const auto before = snapshot();
    const std::vector<std::string> stored{"kept/store.json", "kept/tallies-1.jsonl", "kept/summary.csv"};
    std::mt19937 random(1);
    for (int round = 0; round < 60; ++round) {
        const std::string config = some_name_of("c.py", "", random);
        const std::string own = random() % 2 == 0 ? "c.py" : "x.png.json";
        const std::string& of_store = stored[random() % stored.size()];
        const auto picture_over = [&](const std::string& file) {
            const std::string stem = fmt::format("picture{}", random());
            const std::string name = stem + std::array{".svg", ".svg.py", ".svg.json"}[random() % 3];
            random() % 2 == 0 ? fs::create_symlink(file, name) : fs::create_hard_link(file, name);
            return stem + ".svg";
        };
        const std::vector<std::pair<std::string, int>> commands{
            {fmt::format("run {} --per-trial {}", config, some_name_of(own, ".csv", random)), 2},
            {fmt::format("run --out kept --per-trial {}", some_name_of(of_store, ".csv", random)), 2},
            {fmt::format("trace {} --trial 0 --out {}", config, picture_over(own)), 2},
            {"trace kept --point 1 --trial 0 --out " + picture_over(of_store), 2},
            {"plot other kept --out " + picture_over(of_store), 2},
            {fmt::format("run {} --per-trial list.csv --out run", config), 0},
            {"merge kept other --out merged", 0},
            {"report kept", 0}};
        const auto& [command, status] = commands[round % commands.size()];
        const Finished run = shell("env HOME=\"$PWD\" ringmarch " + command);
        EXPECT_EQ(run.status, status) << command << "\n" << run.err;
        ASSERT_EQ(snapshot(), before) << command;
    }
}

TEST_F(Outputs, AListReplacesAListAndKeepsAnyOtherFile) {
    run_with("--per-trial t.csv");
    const std::string list = read_file("t.csv");
    fs::permissions("t.csv", fs::perms::owner_all);
    run_with("--per-trial t.csv --seed 1");
    EXPECT_NE(read_file("t.csv"), list);
    EXPECT_EQ(fs::status("t.csv").permissions(), fs::perms::owner_all);
    int kept = 0;
    for (const std::string& mine :
         {std::string("my thesis"), list + "the last one is odd\n", list + "0,1,never,2,3\n"}) {
        EXPECT_FALSE(fs::exists(fmt::format("t.csv.{}.bak", ++kept)));
        write_file("t.csv", mine);
        EXPECT_THAT(run_with("--per-trial t.csv").err, HasSubstr(fmt::format("kept as t.csv.{}.bak", kept)));
        EXPECT_EQ(read_file(fmt::format("t.csv.{}.bak", kept)), mine);
        EXPECT_EQ(read_file("t.csv"), list);
    }
    fs::create_symlink("elsewhere.csv", "link.csv");
    for (int times = 0; times < 2; ++times) run_with("--per-trial link.csv");
    EXPECT_TRUE(fs::is_symlink("link.csv"));
    EXPECT_EQ(read_file("elsewhere.csv"), list);
}

TEST_F(Outputs, AnInterruptedRerunLeavesTheEarlierList) {
    run_with("--per-trial t.csv");
    const std::string list = read_file("t.csv");
    int runs = 0;
    for (const int signal : {SIGINT, SIGKILL}) {
        const std::string partial = fmt::format("t.csv.{}.partial", ++runs);
        const pid_t process = start("ringmarch run -p 0.1 --trials 1e12 --per-trial t.csv");
        wait_until([&] { return read_file(partial).size() > 100 || read_file("t.csv") != list; });
        kill(process, signal);
        EXPECT_EQ(finish(process).err.find(partial) != std::string::npos, signal == SIGINT);
        ASSERT_EQ(read_file("t.csv"), list);
    }
}

TEST_F(Outputs, PipesAndDevicesTakeAListInOrder) {
    run_with("--per-trial t.csv");
    const std::string list = read_file("t.csv");
    EXPECT_EQ(run_with("--per-trial /dev/null").status, 0);
    EXPECT_TRUE(fs::is_character_file("/dev/null"));
    EXPECT_THAT(run_with("--per-trial /dev/stdout").out, testing::StartsWith(list + "ringmarch "));
    write_file("log", "earlier\n");
    run_with("--per-trial /dev/fd/3 3>>log");
    EXPECT_EQ(read_file("log"), "earlier\n" + list);
    shell("mkfifo pipe");
    const pid_t reader = start("cat pipe");
    run_with("--per-trial pipe");
    EXPECT_EQ(finish(reader).out, list);
}

TEST_F(Outputs, AReaderThatLeavesEndsARunWithASave) {
    shell("mkfifo pipe");
    start("head -n 2 pipe");
    const Finished run = ringmarch("run -n 6 -k 2 --trials 1e12 --per-trial pipe --out kept");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("Broken pipe"));
    EXPECT_GT(stored_trials("kept"), 0U);
}

TEST_F(Outputs, AClosedStreamsTextStaysOutOfTheFiles) {
    run_with("--out kept 2>&-");
    EXPECT_EQ(read_file("kept/lock"), "");
}

TEST_F(Outputs, AStoreKeepsEditsAndFilesThatLookLikeDrafts) {
    run_with("--out kept");
    const std::string summary = read_file("kept/summary.csv");
    const std::vector<std::string> names{"summary.csv.tmp", "histograms.csv.tmp", "store.json.tmp"};
    for (const std::string& name : names) write_file("kept/" + name, "mine");
    write_file("kept/store.json.1.ringmarch-draft", "left by a kill");
    write_file("kept/summary.csv", summary + "checked on Monday\n");
    EXPECT_THAT(run_with("--out kept").err, HasSubstr("kept as summary.csv.1.bak"));
    write_file("kept/histograms.csv", "mine");
    EXPECT_THAT(ringmarch("merge kept --out kept").err, HasSubstr("kept as histograms.csv.1.bak"));
    run_with("--out kept");
    auto files = contents_of("kept");
    for (const std::string& name : names) EXPECT_EQ(files[name], "mine");
    EXPECT_EQ(files["summary.csv.1.bak"], summary + "checked on Monday\n");
    EXPECT_EQ(files["histograms.csv.1.bak"], "mine");
    EXPECT_EQ(files["summary.csv"], summary);
    EXPECT_EQ(files.size(), 10U);
}

TEST_F(Outputs, OnAFullDiskTheResultsSoFarArePrinted) {
    run_with("--per-trial t.csv");
    const std::string list = read_file("t.csv");
    points_of("run -p 0.1 --trials 2e4 --out large");
    for (const char* command : {"run -p 0.1 --trials 1e12 --per-trial t.csv", "run -p 0.1 --trials 1e12 --out kept",
                                "run -p 0.1 --trials 2e4 --out short", "merge large --out merged"}) {
        const Finished run = on_small_disk(command);
        EXPECT_EQ(run.status, 1) << command;
        EXPECT_THAT(run.err, HasSubstr("File too large; the results so far were printed"));
        const std::vector<Row> rows = parse_csv(run.out);
        ASSERT_EQ(rows.size(), 1U) << command;
        EXPECT_GT(std::stoul(rows[0].at("finished")), 100U);
    }
    EXPECT_EQ(read_file("t.csv"), list);
    EXPECT_FALSE(fs::exists("t.csv.1.partial"));
}

TEST_F(Outputs, ALayoutPastASpreadsheetsCellIsReferredTo) {
    for (const std::size_t side : {180U, 400U}) {
        std::string layout = std::string(side, '>');
        for (std::size_t track = 1; track < side; ++track) layout += "/" + std::string(side, '.');
        write_file("start.txt", layout);
        const std::string store = fmt::format("kept{}", side);
        for (int times = 0; times < 2; ++times)
            EXPECT_EQ(points_of("run --start start.txt --trials 1 --out " + store).at(0)["layout"], layout);
        EXPECT_EQ(points_of("report " + store).at(0)["layout"], layout);
        const std::string cell = parse_csv(read_file(store + "/summary.csv")).at(0).at("layout");
        EXPECT_TRUE(side == 180 ? cell == layout : cell.starts_with("whole in the JSON")) << cell.substr(0, 80);
        EXPECT_FALSE(fs::exists(store + "/summary.csv.1.bak"));
    }
}

}  // namespace
}  // namespace ringmarch
