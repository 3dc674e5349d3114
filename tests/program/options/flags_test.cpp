#include "commands/arguments.hpp"
#include "ringmarch/config.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using Spellings = ProgramTest;

TEST_F(Spellings, FlagsAreTheKeysOfAConfig) {
    const std::string help = ringmarch("run --help").out + ringmarch("observe --help").out;
    for (const ConfigKey& key : config_keys()) EXPECT_THAT(help, testing::HasSubstr(detail::flag_of(key.name) + " "));
}

TEST_F(Spellings, AFaultFoundAtRunTimeNamesTheFlagOrTheLine) {
    points_of("run --trials 1 --out kept");
    write_file("run.toml", "trials = 1\nseed = 5\nout = 'kept'");
    expect_refusal("run run.toml", {"error: run.toml:2: seed 5: kept holds", "another --out"});
    expect_refusal("run run.toml --seed 6", {"error: --seed 6: kept holds"});
}

TEST_F(Spellings, WarningsNameFlags) {
    EXPECT_THAT(ringmarch("run --max-steps 3").err, testing::HasSubstr("Raise --max-steps."));
    EXPECT_THAT(ringmarch("run --layout '>>/<<' --until global").err, testing::HasSubstr("try --until local)"));
}

}  // namespace
}  // namespace ringmarch
