#include "support/experiments.hpp"
#include "support/folder.hpp"

namespace ringmarch {
namespace {

using ConfigFiles = FolderTest;

TEST_F(ConfigFiles, GiveEveryPartOfAnExperiment) {
    write_file("all.toml", R"(length = "7:8"
erratic = 0.5
seed = 4
trials = 1e5
precision = "2%"
confidence = 0.9
shard = "1/3"
backend = "cpu"
threads = 3
devices = [2, 0]
kernel = "block"
vector_target = "Scalar"
out = "kept"
format = "csv"
per_trial = "trials.csv")");
    const Experiment experiment = read_experiment(read_config("all.toml"));
    EXPECT_EQ(experiment.points, points_of({.n = {7, 8}, .p = {0.5}}));
    EXPECT_EQ(std::tuple(experiment.seed, experiment.trials, experiment.precision, experiment.confidence),
              std::tuple(4U, 100'000U, 0.02, 0.9));
    EXPECT_EQ(std::pair(experiment.shard.index, experiment.shard.count), std::pair(1UL, 3UL));
    const Hardware& hardware = experiment.hardware;
    EXPECT_EQ(std::tuple(hardware.backend, hardware.threads, hardware.devices, hardware.kernel, hardware.vector_target),
              std::tuple(Backend::cpu, 3, std::vector{2, 0}, GpuKernel::block, "scalar"));
    EXPECT_EQ(experiment.out, "kept");
}

TEST_F(ConfigFiles, LendTheirLinesToErrors) {
    write_file("bad.toml", "trials = 5\nstall = [0, 1]\nvector_target = 'mmx'");
    Settings settings = read_config("bad.toml");
    EXPECT_THAT([&] { read_experiment(settings); }, refuses_with("bad.toml:2: stall 0, 1: 1: must be"));
    settings.set("stall", "2");
    EXPECT_THAT([&] { read_experiment(settings); }, refuses_parameter("stall"));
    EXPECT_STREQ(settings.locate({{"vector_target", "mmx"}, "no"}).what(), "bad.toml:3: vector_target mmx: no");
    EXPECT_STREQ(settings.locate({{"seed", "0"}, "no"}).what(), "seed 0: no");
    EXPECT_THAT([] { read_config("none.toml"); }, refuses_with("none.toml: cannot be read: No such file"));
}

TEST(SettingsOfAProgram, AreNotIgnoredWhenMisspelt) {
    for (const auto& [written, meant] : {std::pair{"trails", "trials"}, {"max-steps", "max_steps"}, {"p", "erratic"}}) {
        Settings settings;
        settings.set(written, "1");
        EXPECT_THAT([&] { read_experiment(settings); }, refuses_with(std::string("did you mean \"") + meant));
    }
}

}  // namespace
}  // namespace ringmarch
