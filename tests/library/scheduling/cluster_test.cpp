// The ranks as threads of this process, so that these run without MPI.

#include <future>

#include "support/experiments.hpp"
#include "support/thread_ranks.hpp"

namespace ringmarch {
namespace {

class Ranks : public testing::Test {
  protected:
    void TearDown() override {
        for (std::atomic<bool>& flag : cancel) flag = true;
    }

    void start_follower(int rank, const Experiment& experiment) {
        followers.push_back(std::async(std::launch::async, [this, rank, experiment] {
            ThreadRank own(post, rank);
            follow(own, experiment, &cancel.at(rank));
        }));
    }

    Post post;
    ThreadRank leader{post, 0};
    std::array<std::atomic<bool>, 3> cancel{};
    std::vector<std::future<void>> followers;
};

TEST_F(Ranks, TakeTheStepLimitOfTheLeadersPilot) {
    const Experiment experiment{.points = points_of({.start = {Locusts{14}}, .p = {0.1}, .reversal = {0.05}}),
                                .trials = 3000,
                                .hardware = {.backend = Backend::cpu, .threads = 1}};
    for (const int rank : {1, 2}) start_follower(rank, experiment);
    const Results results = lead(leader, experiment);
    EXPECT_EQ(results.points.at(0).tally.censored, 0U);
    EXPECT_EQ(numbers_of(results), numbers_of(run(experiment)));
}

TEST_F(Ranks, ShareTheWorkAndGiveTheResultsOfOneProcess) {
    Experiment experiment = small_experiment({});
    experiment.precision = 0.004;
    start_follower(1, experiment);
    start_follower(2, experiment);
    std::uint64_t listed = 0;
    const Results results = lead(leader, experiment, {.on_trial = [&](const ListedTrial&) { ++listed; }});
    for (std::future<void>& follower : followers) follower.get();
    EXPECT_EQ(numbers_of(results), numbers_of(run(experiment)));
    EXPECT_EQ(listed, trials_in(results));
    EXPECT_GT(post.delivered, 2U) << "the followers got nothing but their dismissals";
}

TEST_F(Ranks, GiveTheControlsAndWideBinsOfOneProcess) {
    Experiment experiment = small_experiment({});
    experiment.precision = 0.002;
    experiment.estimator = Estimator::controlled;
    experiment.resolution = 0.1;
    start_follower(1, experiment);
    start_follower(2, experiment);
    const Results results = lead(leader, experiment);
    for (std::future<void>& follower : followers) follower.get();
    EXPECT_EQ(numbers_of(results), numbers_of(run(experiment)));
    EXPECT_GT(post.delivered, 2U) << "the followers got nothing but their dismissals";
}

TEST_F(Ranks, PassAFailureToTheLeaderWithItsParameter) {
    Experiment bad = small_experiment(10);
    bad.hardware.threads = -1;
    start_follower(1, small_experiment(10));
    start_follower(2, bad);
    const Message::Part subject = Mention{"threads", "-1"};
    EXPECT_THAT([&] { lead(leader, small_experiment(10)); },
                testing::Throws<Error>(testing::Property(
                    &Error::message, testing::Property(&Message::parts, testing::Contains(subject)))));
}

TEST_F(Ranks, AreAllCancelledByOne) {
    start_follower(1, endless_experiment());
    start_follower(2, endless_experiment());
    const Results results =
        lead(leader, endless_experiment(),
             {.on_progress = [&](const Progress& progress) { cancel[2] = progress.trials_done > 0; }});
    EXPECT_TRUE(results.cancelled);
    EXPECT_GT(trials_in(results), 0U);
}

TEST_F(Ranks, KeepToTheirRoles) {
    ThreadRank other(post, 1);
    EXPECT_THAT([&] { lead(other, small_experiment(10)); }, refuses_parameter("rank"));
    EXPECT_THAT([&] { follow(leader, small_experiment(10)); }, refuses_parameter("rank"));
}

}  // namespace
}  // namespace ringmarch
