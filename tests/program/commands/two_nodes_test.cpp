// One store, written from nodes whose locks do not reach each other, as under Lustre's `localflock`.

#include <fmt/format.h>

#include <csignal>

#include "support/program.hpp"
#include "support/stand_ins.hpp"

namespace ringmarch {
namespace {

using testing::HasSubstr;

class TwoNodes : public ProgramTest {
  protected:
    static std::string on(const char* node, const std::string& options) {
        return fmt::format("{} STAND_IN_NODE={} ringmarch run -n 8 --backend cpu --out kept {}", on_node(1, 1), node,
                           options);
    }

    pid_t start_saving() {
        const pid_t process = start(on("first", "-p 0.1 --trials 1e12"));
        wait_until([] { return stored_trials("kept") > 0; });
        return process;
    }
};

TEST_F(TwoNodes, TheLaterIsRefusedAndTheEarlierGoesOn) {
    const pid_t first = start_saving();
    for (const char* node : {"second", "first"}) {
        const Finished second = shell(on(node, "-p 0.2"));
        EXPECT_EQ(second.status, 1);
        EXPECT_THAT(second.err, HasSubstr("another ringmarch is writing"));
    }
    wait_until([saved = stored_trials("kept")] { return stored_trials("kept") > saved; });
    kill(first, SIGTERM);
    EXPECT_EQ(finish(first).status, 128 + SIGINT);
    EXPECT_EQ(contents_of("kept").size(), 5U);
}

TEST_F(TwoNodes, StartedTogetherTheyLoseNoTrial) {
    std::uint64_t trials = 0;
    for (int round = 1; round <= 20; ++round) {
        const pid_t first = start(on("first", fmt::format("-p 0.1 -k {} --trials 100", round)));
        const pid_t second = start(on("second", fmt::format("-p 0.2 -k {} --trials 100", round)));
        const int done = (finish(first).status == 0 ? 1 : 0) + (finish(second).status == 0 ? 1 : 0);
        ASSERT_GE(done, 1);
        ASSERT_EQ(stored_trials("kept"), trials += std::uint64_t{100} * done);
    }
    EXPECT_EQ(ringmarch("verify kept --all").status, 0);
}

TEST_F(TwoNodes, ASilentOneIsReplacedAndSavesNothingWhenItWakes) {
    const pid_t first = start_saving();
    kill(first, SIGSTOP);
    const Finished second = shell(on("second", "-p 0.2 --trials 100"));
    EXPECT_EQ(second.status, 0);
    EXPECT_THAT(second.err, HasSubstr("a run on first had not released kept"));
    const nlohmann::json saved = points_of("report kept");
    EXPECT_EQ(saved.size(), 2U);
    kill(first, SIGCONT);
    const Finished woken = finish(first);
    EXPECT_EQ(woken.status, 1);
    EXPECT_THAT(woken.err, HasSubstr("was taken over"));
    EXPECT_EQ(points_of("report kept"), saved);
}

}  // namespace
}  // namespace ringmarch
