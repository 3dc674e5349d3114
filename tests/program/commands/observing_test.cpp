#include <fmt/format.h>

#include <csignal>

#include "support/counting.hpp"
#include "support/data.hpp"
#include "support/program.hpp"
#include "support/saving.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Observing : public ProgramTest {
  protected:
    static std::string observe_with(std::string_view options) {
        return fmt::format("observe -n 8 -k 3 --density 0.4 -p 0.3,0.001 --at 0:60:20 {}", options);
    }
    std::string csv_of(const std::string& arguments) {
        const Finished run = ringmarch(arguments + " --format csv");
        EXPECT_EQ(run.status, 0) << arguments << "\n" << run.err;
        return run.out;
    }
};

TEST_F(Observing, PrintsTheSameNumbersInEachFormat) {
    const std::string csv = csv_of(observe_with(""));
    EXPECT_THAT(csv, testing::StartsWith("n,k,density,locusts,q,p,r,t,observable,track,mean,se,ci_low,ci_high,"));
    const std::vector<Row> rows = parse_csv(csv);
    ASSERT_EQ(rows.size(), 2 * 4 * 13U);
    const json points = points_of(observe_with(""));
    for (std::size_t index = 0; index < rows.size(); ++index) {
        const Row& row = rows[index];
        const json& point = points.at(std::stoi(row.at("point")));
        const json& curve = point["curves"].at(index % 13);
        EXPECT_EQ(curve["observable"], row.at("observable"));
        EXPECT_EQ(row.at("track"), row.at("observable") == "occupancy" ? curve["track"].dump() : "");
        for (const char* name : {"p", "trials"}) EXPECT_EQ(point[name], std::stod(row.at(name)));
        EXPECT_EQ(point["t"][index / 13 % 4], std::stod(row.at("t")));
        for (const char* name : {"mean", "se", "ci_low", "ci_high", "stddev"})
            EXPECT_EQ(curve[name][index / 13 % 4], std::stod(row.at(name))) << name;
    }
    const Row& order = rows.at(13);
    EXPECT_THAT(ringmarch(observe_with("")).out,
                testing::ContainsRegex(fmt::format("\norder +20 +{:.4f} +{:.4f} +{:.4f} to {:.4f}\n",
                                                   std::stod(order.at("mean")), std::stod(order.at("se")),
                                                   std::stod(order.at("ci_low")), std::stod(order.at("ci_high")))));
}

TEST_F(Observing, ASingleTrialIsAPlainCountFromItsTrace) {
    for (const char* model : {"--density 0.5 -p 0.02", "-n 70 -k 3 -m 40 -q 0.5 -p 0.001 -r 0.1", "-k 12 --seed 5"}) {
        std::istringstream lines(
            ringmarch(fmt::format("trace {} --trial 6 --to 80 --phases --format json", model)).out);
        std::string line;
        std::getline(lines, line);
        PlainCount count(json::parse(line)["arena"]);
        std::vector<Counts> expected{count.now()};
        while (std::getline(lines, line) && json::parse(line).contains("arena")) {
            const json frame = json::parse(line);
            const auto erratic =
                std::ranges::count_if(frame["switches"], [](const json& one) { return one["erratic"]; });
            count.step(frame["marched"], frame["arena"], frame["conflicts"].size(), frame["switches"].size() - erratic,
                       erratic);
            expected.push_back(count.now());
            EXPECT_EQ(expected.back().at({"segments", 0}), frame["segments"].size());
        }
        ASSERT_GT(expected.size(), 3U);
        std::vector<Counts> observed(expected.size());
        for (const Row& row :
             parse_csv(csv_of(fmt::format("observe {} --trials 7 --shard 6/7 --at 0:{}", model, expected.size() - 1))))
            observed.at(std::stoi(
                row.at("t")))[{row.at("observable"), row.at("track").empty() ? 0 : std::stoi(row.at("track"))}] =
                std::stod(row.at("mean"));
        EXPECT_EQ(observed, expected) << model;
    }
}

TEST_F(Observing, TakesStepsInEverySweepForm) {
    const auto steps_of = [&](const std::string& at) { return points_of("observe --trials 1 --at " + at).at(0)["t"]; };
    EXPECT_EQ(steps_of("100,0,10,10"), json({0, 10, 100}));
    EXPECT_EQ(steps_of("3:1:-1 --at 2"), json({1, 2, 3}));
    EXPECT_EQ(steps_of("1:1e12:log3"), json({1, 1'000'000, 1'000'000'000'000}));
    EXPECT_EQ(steps_of("1:3:log9"), json({1, 2, 3}));
    EXPECT_EQ(steps_of("0").dump(), "[0]");
    expect_refusal("observe", {"--at", "required"});
    expect_refusal("observe --at 1.5", {"--at 1.5", "whole"});
    expect_refusal("observe --at=-1", {"--at -1", "negative"});
    expect_refusal("observe --at 3e14", {"--at 3e14", "2^48"});
    expect_refusal("observe --at 0:1e6", {"--at 0:1e6", "limit of 100000"});
    expect_refusal("observe -k 30 --at 1:1e5 --out kept", {"--at 1:1e5", "39 curves", "limit of 2,000,000"});
    EXPECT_FALSE(std::filesystem::exists("kept"));
}

TEST_F(Observing, RefusesTheOptionsOfTByName) {
    for (const std::string option : {"--precision 1%", "--estimator controlled", "--resolution 1%", "--per-trial a.csv",
                                     "--until local", "--max-steps 9"})
        expect_refusal(observe_with(option), {option, "no meaning"});
    expect_refusal("observe fine-p --at 1", {"fine-p.toml:", "precision", "--precision none"});
    EXPECT_EQ(points_of("observe fine-p --at 1 --precision none --trials 1").size(), 164U);
    expect_refusal("run --at 1", {"--at"});
}

TEST_F(Observing, SharesAConfigWithRun) {
    const std::string config =
        "n = 8\nk = 3\ndensity = 0.4\np = [0.3, 0.001]\nat = [0, \"20:60:20\"]\nuntil = \"local\"\n";
    const std::string expected = csv_of(observe_with("--trials 20"));
    for (const std::string& saved : as_people_save(config)) {
        write_file("study.toml", saved);
        EXPECT_EQ(csv_of("observe study.toml --trials 20"), expected);
    }
    write_file("study.toml", config);
    EXPECT_THAT(ringmarch("observe study.toml").err, HasSubstr("study.toml:6: until local: is passed over"));
    EXPECT_THAT(ringmarch("run study.toml").err, HasSubstr("it is for `observe`"));
}

TEST_F(Observing, KilledResumedShardedAndMergedEqualsUnbroken) {
    const std::string run = observe_with("--trials 4e5");
    const std::string on_cpu = run + " --backend cpu";
    const std::string expected = csv_of(on_cpu);
    const pid_t process = start("ringmarch " + run + " --shard 0/2 --backend reference --threads 1 --out s0");
    wait_until([] { return stored_trials("s0") > 0; });
    kill(process, SIGKILL);
    ASSERT_EQ(finish(process).status, 128 + SIGKILL);
    EXPECT_LT(stored_trials("s0"), 400'000U);
    csv_of(on_cpu + " --shard 0/2 --out s0");
    csv_of(on_cpu + " --shard 1/2 --threads 3 --out s1");
    csv_of(on_cpu + " --shard 1/3 --out across");
    csv_of(on_cpu + " --shard 2/5 --out mostly-within");
    EXPECT_EQ(csv_of("merge s1 s0 --out all"), expected);
    EXPECT_EQ(csv_of("report all"), expected);
    EXPECT_EQ(read_file("all/summary.csv"), expected);
    csv_of("merge across s0 mostly-within --out most");
    EXPECT_EQ(csv_of("merge most s1 --out again"), expected);
}

TEST_F(Observing, GoesOnWithMoreTrialsAndPointsAndKeepsNoStrayFile) {
    csv_of("observe -n 8 -k 3 --density 0.4 -p 0.3 --at 60,40,20,0 --trials 100 --out kept");
    EXPECT_EQ(csv_of(observe_with("--trials 300 --out kept")), csv_of(observe_with("--trials 300")));
    EXPECT_EQ(csv_of("report kept --confidence 0.5"), csv_of(observe_with("--trials 300 --confidence 0.5")));
    std::vector<std::string> names;
    for (const std::filesystem::path& path : std::filesystem::directory_iterator("kept"))
        names.push_back(path.filename());
    EXPECT_THAT(names, testing::UnorderedElementsAre("lock", "store.json", "summary.csv", "tallies-2.jsonl"));
    EXPECT_THAT(ringmarch("trace kept --point 1 --trial 2 --to 0").out, HasSubstr("p = 0.001"));
}

TEST_F(Observing, SavesWhenInterrupted) {
    const pid_t process = start("ringmarch " + observe_with("--trials 1e12 --backend cpu --threads 1 --out kept"));
    wait_until([] { return stored_trials("kept") > 0; });
    kill(process, SIGINT);
    const Finished stopped = finish(process);
    EXPECT_EQ(stopped.status, 130);
    EXPECT_THAT(stopped.err, HasSubstr("saved in kept"));
    EXPECT_THAT(ringmarch("report kept").err, HasSubstr("trials are missing"));
    EXPECT_EQ(read_file("kept/summary.csv"), csv_of("report kept"));
}

TEST_F(Observing, AStoreKeepsToOneKindAndOneListOfSteps) {
    const std::string curves = csv_of("observe --at 0:30:10 --trials 9 --out curves");
    const std::string times = csv_of("run --trials 9 --out times");
    csv_of("observe --at 5 --trials 9 --out other");
    expect_refusal("observe --at 5 --out curves", {"--at 5", "--at 0:30:10", "another --out"});
    expect_refusal("observe --at 5 --out times", {"--out times", "stopping times"});
    expect_refusal("run --out curves", {"--out curves", "`observe`"});
    expect_refusal("merge curves other --out all", {"--at 0:30:10", "--at 5", "nothing was merged"});
    expect_refusal("merge curves --out times", {"stopping times", "nothing was merged"});
    expect_refusal("merge curves --out all --resolution 1%", {"--resolution"});
    expect_refusal("report curves --estimator controlled", {"--estimator controlled"});
    EXPECT_EQ(csv_of("report curves"), curves);
    EXPECT_EQ(csv_of("report times"), times);
}

TEST_F(Observing, ReadsAndExtendsTheSampleOfStoreFormat3) {
    std::filesystem::copy(data_path("store-format-3"), "kept");
    EXPECT_EQ(json::parse(read_file("kept/store.json"))["format"], 3);
    const std::vector<Row> released = parse_csv(read_file("kept/summary.csv"));
    std::vector<Row> reported = parse_csv(csv_of("report kept"));
    ASSERT_EQ(reported.size(), released.size());
    // The sample's own intervals are too narrow near a bound.
    for (std::size_t index = 0; index < released.size(); ++index) {
        for (const auto& [end, outward] : {std::pair{"ci_low", -1}, {"ci_high", 1}}) {
            const std::string& old = released[index].at(end);
            EXPECT_GE(outward * (std::stod(std::exchange(reported[index].at(end), old)) - std::stod(old)), 0);
        }
        for (const char* later : {"seed", "confidence", "start", "layout", "start_clockwise", "clockwise_wins",
                                  "backing", "reversal", "sight", "quorum", "true_density", "missing"})
            reported[index].erase(later);
    }
    EXPECT_EQ(reported, released);
    const std::string more = "observe -n 8 -k 2 --density 0.4 -p 0.1,0 --at 0,5,40 --seed 3 --trials 150";
    EXPECT_EQ(parse_csv(csv_of(more + " --out kept")), without_lead(parse_csv(csv_of(more))));
    EXPECT_EQ(json::parse(read_file("kept/store.json"))["format"], 4);
}

}  // namespace
}  // namespace ringmarch
