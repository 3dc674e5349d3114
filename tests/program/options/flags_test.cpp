#include "options/flags.hpp"

#include "ringmarch/config.hpp"
#include "support/program.hpp"

namespace ringmarch {
namespace {

using Spellings = ProgramTest;

TEST(Flags, AreTheKeysOfAConfig) {
    std::vector<std::string_view> keys;
    std::vector<std::string_view> flags;
    std::ranges::transform(config_keys(), std::back_inserter(keys), &ConfigKey::name);
    std::ranges::transform(detail::run_flags, std::back_inserter(flags), &detail::Flag::key);
    EXPECT_THAT(flags, testing::UnorderedElementsAreArray(keys));
}

TEST_F(Spellings, AFaultFoundAtRunTimeNamesTheFlagOrTheLine) {
    points_of("run --trials 1 --out kept");
    write_file("run.toml", "trials = 1\nseed = 5\nout = 'kept'");
    expect_refusal("run run.toml", {"error: run.toml:2: seed 5: kept holds", "another --out"});
    expect_refusal("run run.toml --seed 6", {"error: --seed 6: kept holds"});
}

TEST_F(Spellings, WarningsNameFlags) {
    EXPECT_THAT(ringmarch("run --max-steps 3").err, testing::HasSubstr("Raise --max-steps."));
    EXPECT_THAT(ringmarch("run --layout '>>/<<' --until global").err, testing::HasSubstr("try --until local,"));
}

}  // namespace
}  // namespace ringmarch
