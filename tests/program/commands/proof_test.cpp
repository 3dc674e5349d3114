// A store's history, going on with it, and proving it.

#include <fmt/format.h>

#include "ringmarch/experiment.hpp"
#include "ringmarch/version.hpp"
#include "store/store.hpp"
#include "support/data.hpp"
#include "support/program.hpp"
#include "system/files.hpp"

namespace ringmarch {
namespace {

using nlohmann::json;
using testing::HasSubstr;

class Proving : public ProgramTest {
  protected:
    static void copy_sample(int format, const std::string& folder) {
        std::filesystem::remove_all(folder);
        std::filesystem::copy(data_path(fmt::format("store-format-{}", format)), folder);
    }

    /// Changes the last tally, and mends the checksums.
    static void forge(const std::string& folder, const std::function<void(Tally&)>& change) {
        auto [manifest, records] = detail::read_store(folder);
        change(records.back().tally);
        std::string journal;
        for (std::size_t index = 0; index < records.size(); ++index)
            journal += detail::journal_line(index, records[index]);
        manifest.journal = {manifest.journal.generation, journal.size(), detail::checksum_of(journal)};
        write_file(detail::journal_path(folder, manifest.journal.generation), journal);
        write_file(detail::manifest_path(folder), detail::manifest_text(manifest));
    }

    static void move_one_trial(Tally& tally) {
        const auto fullest = std::ranges::max_element(tally.histogram, {}, &Bin::count);
        --fullest->count;
        ++std::next(fullest)->count;
        tally.steps += std::next(fullest)->steps - fullest->steps;
    }

    void expect_difference(const std::string& arguments, const std::string& words) {
        const Finished run = ringmarch("verify " + arguments);
        EXPECT_EQ(run.status, 1) << run.err;
        EXPECT_THAT(run.out, testing::AllOf(HasSubstr(words), HasSubstr("FAILED")));
    }
};

TEST_F(Proving, PassesTheSampleOfEveryFormatAndChangesNothing) {
    for (int format = 1; format <= detail::store_format; ++format) {
        copy_sample(format, "kept");
        const auto before = contents_of("kept");
        for (const char* options : {"", "--all --vector-target scalar", "--trials 7 --backend reference"}) {
            const json found = json_of(fmt::format("verify kept {}", options));
            EXPECT_EQ(found["passed"], true);
            EXPECT_EQ(found["whole"], !std::string_view(options).starts_with("--trials"));
        }
        EXPECT_EQ(contents_of("kept"), before);
    }
}

TEST_F(Proving, FailsOnAChangedCountWithMendedChecksums) {
    copy_sample(1, "kept");
    forge("kept", move_one_trial);
    EXPECT_EQ(ringmarch("report kept").status, 0);
    expect_difference("kept", "trials with T = ");
    copy_sample(2, "kept");
    forge("kept", [](Tally& tally) { --tally.clockwise; });
    expect_difference("kept", "clockwise trials");
    copy_sample(3, "kept");
    forge("kept", [](Tally& tally) { --tally.observed.sums.front().values; });
    expect_difference("kept", "the sums of order differ");
}

TEST_F(Proving, SaysThatASampleProvesLessAndStillFindsAGrossFault) {
    points_of("run -n 8 -k 2 --trials 20000 --out kept");
    EXPECT_THAT(ringmarch("verify kept --trials 9000").out, HasSubstr("only --all proves them"));
    forge("kept", [](Tally& tally) { tally.clockwise /= 2; });
    expect_difference("kept --trials 9000", "of the stored trials are clockwise");
}

TEST_F(Proving, RefusesWhatItCannotProve) {
    copy_sample(1, "kept");
    expect_refusal("verify kept --all --trials 5", {"--trials 5", "--all"});
    expect_refusal("verify kept --trials 0", {"--trials 0"});
    expect_refusal("verify nowhere", {"nowhere"});
    write_file("kept/tallies-1.jsonl", "x");
    expect_refusal("verify kept", {"damaged"});
}

TEST_F(Proving, KeepsEveryCommandThatAddedTrials) {
    copy_sample(1, "old");
    points_of("run -k 2 --trials 20 --out kept");
    points_of("run -k 2 --trials 20 --out kept");
    points_of("run --layout '>.<.' --trials 30 --out kept");
    points_of("merge kept old --out all");
    const json history = json_of("report all --history");
    ASSERT_EQ(history.size(), 4U);
    EXPECT_EQ(history[0]["version"], "1.0.0");
    EXPECT_EQ(history[0]["date"], nullptr);
    EXPECT_EQ(history[1]["command"], "ringmarch run -k 2 --trials 20 --out kept --format json");
    EXPECT_EQ(history[2]["command"], "ringmarch run --layout '>.<.' --trials 30 --out kept --format json");
    EXPECT_EQ(history[3]["command"], "ringmarch merge kept old --out all --format json");
    EXPECT_EQ(history[2]["version"], version());
    EXPECT_EQ(history[2]["commit"], commit().empty() ? json() : json(commit()));
    EXPECT_THAT(history[2]["date"].get<std::string>(), testing::MatchesRegex("20..-..-..T..:..:..Z"));
    EXPECT_THAT(history[2]["hardware"].get<std::string>(), testing::MatchesRegex("(cpu|cuda)[^;]* on [^;:]*; .+"));
    EXPECT_THAT(ringmarch("report all --history").out, HasSubstr("command   ringmarch merge kept old"));
}

TEST_F(Proving, RunGoesOnWithAStore) {
    write_file("start.txt", ">.<.\n<..>\n");
    points_of("run --start start.txt -p 0.1,0.5 --seed 9 --trials 100 --shard 0/2 --threads 1 --out kept");
    std::filesystem::remove("start.txt");
    std::filesystem::rename("kept", "moved");
    EXPECT_EQ(points_of("run moved"), points_of("report moved"));
    EXPECT_EQ(points_of("run moved --shard 0/1 --trials 300"),
              points_of("run --layout '>.<./<..>' -p 0.1,0.5 --seed 9 --trials 300"));
    EXPECT_EQ(stored_trials("moved"), 600U);
    EXPECT_FALSE(std::filesystem::exists("kept"));

    points_of("observe -k 2 --at 0,5 --trials 10 --out seen");
    EXPECT_EQ(points_of("run seen --trials 20"), points_of("observe -k 2 --at 0,5 --trials 20"));

    for (const char* shard : {"0", "1"}) points_of(fmt::format("run -k 2 --trials 10 --shard {0}/2 --out {0}", shard));
    points_of("merge 0 1 --out merged");
    EXPECT_EQ(points_of("run merged --trials 30"), points_of("run -k 2 --trials 30"));
    run({.points = {{}}, .trials = 5, .out = "unnoted"});
    EXPECT_EQ(points_of("run unnoted --trials 9"), points_of("run --trials 9"));
}

}  // namespace
}  // namespace ringmarch
