#include <fmt/format.h>

#include "engines/gpu.hpp"
#include "support/data.hpp"
#include "support/program.hpp"
#include "support/required_gpu.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;
using Running = ProgramTest;

TEST_F(Running, JsonHasTheFieldsThatScriptsRelyOn) {
    const json all = json_of("run --layout '>..</.>.<' -p 0.1 --trials 1e3 --seed 18446744073709551615 --backend cpu");
    EXPECT_EQ(all["format"], 1);
    EXPECT_EQ(all["seed"], ~0ULL);
    EXPECT_EQ(all["backend"], "cpu");
    for (const char* name : {"version", "stream", "seconds"}) EXPECT_TRUE(all.contains(name)) << name;
    const json& point = all["points"].at(0);
    for (const char* name : {"n",     "k",         "density",       "locusts",  "q",      "p",        "r",
                             "until", "max_steps", "trials",        "finished", "never",  "censored", "clockwise",
                             "steps", "mean",      "stddev",        "se",       "ci_low", "ci_high",  "median",
                             "q90",   "q99",       "longest_trial", "histogram"}) {
        EXPECT_TRUE(point.contains(name)) << name;
    }
    EXPECT_EQ(point["n"], 4);
    EXPECT_EQ(point["until"], "global");
    EXPECT_EQ(point["trials"], 1000);
    EXPECT_TRUE(point["density"].is_null());
}

TEST_F(Running, CsvHoldsTheValuesOfTheJson) {
    const std::string run = "run -n 6 -k 2 -p 0,0.25 --trials 500";
    const std::vector<Row> rows = parse_csv(ringmarch(run + " --format csv").out);
    const json points = points_of(run);
    ASSERT_EQ(rows.size(), 2U);
    for (std::size_t index = 0; index < rows.size(); ++index) {
        for (const auto& [name, value] : points[index].items()) {
            if (value.is_number()) {
                EXPECT_EQ(std::stod(rows[index].at(name)), value.get<double>()) << name;
            } else if (value.is_null()) {
                EXPECT_EQ(rows[index].at(name), name == "sight" ? "inf" : "") << name;
            }
        }
    }
}

TEST_F(Running, EachTrialIsTheSameOnEveryBackendAndThreadCount) {
    const std::string run = "run -n 5,33 -k 2 -p 0.1 -r 0,0.2 --max-steps 200 --trials 700 --per-trial trials.csv";
    const json expected = points_of(run + " --backend reference --threads 2");
    const std::string expected_trials = read_file("trials.csv");
    EXPECT_EQ(parse_csv(expected_trials).size(), 2800U);
    EXPECT_THAT(expected_trials, testing::StartsWith("point,trial,outcome,steps\n0,0,"));
    for (const char* hardware : {"", " --threads 1", " --threads 3", " --threads 16 --vector-target scalar"}) {
        EXPECT_EQ(points_of(run + hardware), expected) << hardware;
        EXPECT_EQ(read_file("trials.csv"), expected_trials) << hardware;
    }
}

TEST_F(Running, APointDoesNotDependOnItsSweep) {
    EXPECT_EQ(points_of("run -n 8 -p 0.2:0.3:0.025 --trials 300").at(3),
              points_of("run -n 8 -p 0.275 --trials 300").at(0));
}

TEST_F(Running, UnfinishedTrialsAreShownAndExplained) {
    const Finished locked = ringmarch("run --layout '>.>./<..<' -p 0.1");
    EXPECT_THAT(locked.out, HasSubstr("over the finished trials only"));
    EXPECT_THAT(locked.err, testing::AllOf(HasSubstr("stripes"), HasSubstr("the mean as that of the others")));
    EXPECT_THAT(ringmarch("run --max-steps 3").err, HasSubstr("censored at 3 steps"));
    EXPECT_THAT(ringmarch("run -k 1 -m 2 --start-clockwise 1e-9 --precision 1%").err, HasSubstr("every T is equal"));
    EXPECT_THAT(ringmarch("run --two-segments 10 --trials 100").out, HasSubstr("140.0, the paper's upper bound"));
}

TEST_F(Running, BadInputNamesTheOptionAndTheValue) {
    expect_refusal("run -p 1.5", {"--erratic 1.5: must be between 0 and 1"});
    expect_refusal("run -p NaN", {"--erratic NaN"});
    expect_refusal("run -p -0.1", {"--erratic -0.1"});
    expect_refusal("run -p 0,02", {"--erratic 0,02", "decimal comma"});
    expect_refusal("run --density 0,5", {"--density 0,5", "decimal comma"});
    expect_refusal("run -r 1", {"--stall 1"});
    expect_refusal("run -n 0", {"--length 0"});
    expect_refusal("run -n 2.5", {"--length 2.5", "whole"});
    expect_refusal("run -m 151", {"--locusts 151", "150 cells"});
    expect_refusal("run --layout '>../<.'", {"--layout >../<.", "equally long"});
    expect_refusal("run --layout '>../<..' -n 4", {"--length 4"});
    expect_refusal("run --two-segments 4 -k 2", {"--tracks 2"});
    expect_refusal("run --density 0.5 -m 3", {"--locusts 3", "--density 0.5"});
    expect_refusal("run -n 5000 -k 5000", {"--length 5000", "2^24"});
    expect_refusal("run -n 1:1000 -k 1:1000", {"1000 x 1000", "100000"});
    expect_refusal("run --trials 1e15", {"--trials 1e15", "2^48"});
    expect_refusal("run --trials 0", {"--trials 0"});
    expect_refusal("run --precision 5", {"--precision 5", "%"});
    expect_refusal("run --shard 3/3", {"--shard 3/3"});
    expect_refusal("run --backend gpu", {"--backend gpu", "auto, cuda, cpu, reference"});
    expect_refusal("run --start none.txt", {"none.txt", "No such file"});
    expect_refusal("run none.toml", {"none.toml", "slow-case"});
    expect_refusal("run /dev/zero", {"1 MiB"});
    expect_refusal("run --trails 5", {"--trails"});
    expect_refusal("run --out kept --per-trial kept/summary.csv", {"--per-trial"});
    expect_refusal("", {"no command"});
}

TEST_F(Running, AFailedWriteIsAFailure) {
    expect_refusal("run --trials 10 --per-trial /dev/full", {"/dev/full", "No space"}, 1);
    expect_refusal("run --trials 10 >/dev/full", {"standard output"}, 1);
}

TEST_F(Running, AConfigFindsItsStartFileBesideItAndFlagsOverrideIt) {
    std::filesystem::create_directory("study");
    write_file("study/arena.txt", "# two tracks\r\n>..<\r\n.>.<\r\n");
    write_file("study/run.toml", "start = 'arena.txt'\ntrials = 50\nerratic = 0.5\n");
    EXPECT_EQ(points_of("run study/run.toml -p 0.1"), points_of("run --layout '>..</.>.<' -p 0.1 --trials 50"));
}

TEST_F(Running, EveryBundledConfigRunsByName) {
    int configs = 0;
    for (const std::filesystem::path& path : std::filesystem::directory_iterator(data_path("../../configs"))) {
        if (path.extension() != ".toml") continue;
        EXPECT_GT(points_of(fmt::format("run {} --trials 1 --max-steps 5", path.stem().string())).size(), 10U);
        ++configs;
    }
    EXPECT_EQ(configs, 14);
}

TEST_F(Running, WarnsOfNothingAtAnOrdinaryPoint) {
    for (const char* point : {"", "--density 0.3 -p 0.02", "--density 0.5 -p 0.5", "--layout '><' --precision 1%"})
        EXPECT_THAT(ringmarch(std::string("run ") + point).err, testing::Not(HasSubstr("warning"))) << point;
}

TEST_F(Running, SaysWhichBackendItTookAndWhy) {
    const detail::GpuSurvey survey = detail::survey_gpus();
    if (!survey.gpus.empty()) GTEST_SKIP() << "this machine has a GPU";
    const std::string cause = survey.problem.substr(0, survey.problem.find("; "));
    EXPECT_THAT(ringmarch("run --trials 1").err,
                testing::AllOf(HasSubstr("running cpu ("), HasSubstr(cause), testing::Not(HasSubstr("install"))));
    EXPECT_THAT(ringmarch("devices").out, HasSubstr(survey.problem));
    expect_refusal("run --backend cuda", {survey.problem, "--backend cpu"}, 1);
}

TEST_F(Running, SelftestPasses) {
    const Finished run = ringmarch("selftest");
    EXPECT_EQ(run.status, 0);
    EXPECT_THAT(run.out, HasSubstr("cpu (scalar): ok"));
}

TEST_F(Running, ASelftestOfGpusFailsWithoutOne) {
    const Finished run = shell("env CUDA_VISIBLE_DEVICES= ringmarch selftest --backend cuda --format json");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("no usable GPU"));
    const json report = json::parse(run.out);
    EXPECT_EQ(report.at("passed"), false);
    EXPECT_EQ(report.at("engines").size(), 0U);
    EXPECT_EQ(report.at("not_tested").size(), 1U);
    expect_refusal("selftest --backend reference", {"--backend reference"});
    expect_refusal("selftest --devices first", {"--devices first"});
}

/// Unlike the kernel tests, this one is in a build without CUDA too.
TEST_F(Running, HasAGpuIfOneIsRequired) {
    if (!detail::gpu_is_required()) GTEST_SKIP() << "RINGMARCH_REQUIRE_GPU is not set";
    const Finished run = ringmarch("run --backend cuda --trials 10");
    EXPECT_EQ(run.status, 0) << run.err;
}

TEST_F(Running, BenchGivesOneChecksumOnEveryTarget) {
    const json fastest = json_of("bench --case wide-q0 --threads 1 --backend cpu")["cases"].at(0)["engines"].at(1);
    const json scalar =
        json_of("bench --case wide-q0 --threads 1 --backend cpu --vector-target scalar")["cases"].at(0)["engines"].at(
            1);
    EXPECT_EQ(fastest["checksum"], scalar["checksum"]);
    EXPECT_EQ(fastest["matches_reference"], true);
    EXPECT_TRUE(fastest["philox_ns_per_step"].is_number());
}

}  // namespace
}  // namespace ringmarch
