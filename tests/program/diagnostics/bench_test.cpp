// No test here rests on a speed: the other node's rates are set far from any real one.

#include <fmt/format.h>

#include <csignal>

#include "diagnostics/bench_report.hpp"
#include "diagnostics/busy_time.hpp"
#include "engines/batch_engine.hpp"
#include "support/data.hpp"
#include "support/program.hpp"
#include "system/checksum.hpp"

namespace ringmarch::detail {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Bench : public ProgramTest {
  protected:
    static constexpr std::string_view quick = "bench --case wide-q0 --threads 1 ";

    /// What release 1.0.0 wrote, at another speed.
    static json other_node(double steps_a_second) {
        json node = json::parse(read_file(data_path("bench-1.0.0.json")));
        for (json& row : node["cases"][0]["engines"]) row["steps_per_second"] = steps_a_second;
        return node;
    }

    Finished against(const std::string& text, const std::string& options = "--backend cpu") {
        write_file("other.json", text);
        return ringmarch(fmt::format("{} --compare other.json {}", quick, options));
    }
};

TEST_F(Bench, PassesAgainstASlowerNodeAndFailsAgainstAFasterOne) {
    const Finished passing = against(other_node(1).dump(2));
    EXPECT_EQ(passing.status, 0) << passing.err;
    EXPECT_THAT(passing.err, HasSubstr("this node passes, within 10%"));
    const Finished failing = against(other_node(1e15).dump(2), "--backend cpu --format json");
    EXPECT_EQ(failing.status, 1);
    EXPECT_THAT(failing.err, HasSubstr("on 1 thread has 0% of the speed in other.json"));
    EXPECT_EQ(json::parse(failing.out).at("failures").size(), 1U);
}

TEST_F(Bench, DoesNotPassASpeedThatItDidNotCompare) {
    const Finished unmatched = against(other_node(1).dump(2), "--backend reference");
    EXPECT_EQ(unmatched.status, 1);
    EXPECT_THAT(unmatched.err, HasSubstr("no speed was compared"));
    const Finished alone = ringmarch(fmt::format("{} --backend cpu --tolerance 5%", quick));
    EXPECT_EQ(alone.status, 0);
    EXPECT_THAT(alone.err, testing::AllOf(HasSubstr("no speed was judged"), testing::Not(HasSubstr("passes"))));
}

TEST_F(Bench, LeadsWithTheTimeToAnInterval) {
    const json result = json_of(fmt::format("{} --backend cpu", quick))["cases"][0];
    const json& row = result["engines"][1];
    const double trials = result["trials_to_precision"]["controlled"];
    EXPECT_DOUBLE_EQ(row["seconds_to_precision"]["controlled"],
                     trials / row["controlled_trials_per_second"].get<double>());
    for (const char* estimator : {"plain", "controlled"}) {
        const json point = points_of(fmt::format("run -k 30 -q 0 --precision 0.1% --estimator {}", estimator))[0];
        // A run goes on to its next checkpoint, up to a quarter further, and has its own estimate of the spread.
        EXPECT_NEAR(point["trials"].get<double>() / result["trials_to_precision"][estimator].get<double>(), 1.125, 0.2);
    }
    const std::string table = ringmarch(fmt::format("{} --backend cpu", quick)).out;
    EXPECT_LT(table.find("times sooner"), table.find("trials/s"));
}

TEST_F(Bench, FailsOnAnotherChecksum) {
    json other = other_node(1);
    other["cases"][0]["engines"][1]["checksum"] = "00000000";
    const Finished run = against(other.dump());
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("has another checksum in wide-q0"));
}

TEST_F(Bench, FailsForWantOfAGpuThatTheOtherNodeHas) {
    json other = other_node(1);
    json row = other["cases"][0]["engines"][1];
    row["engine"] = "cuda (block) on GPU 0 (A100), GPU 1 (A100)";
    other["cases"][0]["engines"].push_back(row);
    write_file("other.json", other.dump());
    const Finished run = shell(fmt::format("{} {} --compare other.json", RINGMARCH_PLAIN_PROGRAM, quick));
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.err, HasSubstr("2 fewer usable GPUs"));
}

TEST_F(Bench, ReadsTheOtherNodeFromAJobsLog) {
    const std::string log =
        "\xEF\xBB\xBFringmarch: measuring {a while}\r\n" + other_node(1).dump(2) + "\r\nringmarch: done\r\n";
    EXPECT_EQ(against(log).status, 0);
}

TEST_F(Bench, RefusesBadOptionsBeforeItMeasures) {
    json other = other_node(1);
    write_file("good.json", other.dump());
    write_file("cut.json", other.dump().substr(0, 400));
    other["cases"][0]["engines"][1]["matches_reference"] = false;
    write_file("wrong.json", other.dump());
    other["suite"] = 99;
    write_file("later.json", other.dump());
    expect_refusal("bench --compare missing.json", {"--compare missing.json"});
    expect_refusal("bench --compare cut.json", {"--compare cut.json", "bench --format json"});
    expect_refusal("bench --compare wrong.json", {"no standard"});
    expect_refusal("bench --compare later.json", {"another suite"});
    expect_refusal("bench --compare good.json --case n60", {"none of the cases"});
    expect_refusal("bench --tolerance 10", {"--tolerance 10", "add %"});
    for (const char* time : {"soon", "10:00", "5d", "0", "1e9"})
        expect_refusal(fmt::format("bench --sustain {}", time), {fmt::format("--sustain {}: must be", time)});
}

TEST_F(Bench, SustainsACpuNodeAndChecksEveryRange) {
    const json sustained = json_of(fmt::format("{} --backend cpu --sustain 1s", quick)).at("sustained");
    const json& engine = sustained.at("engines").at(0);
    EXPECT_EQ(sustained.at("case"), "wide-q0");
    EXPECT_EQ(engine.at("wrong_ranges"), 0);
    ASSERT_EQ(engine.at("windows").size(), 10U);
    EXPECT_EQ(engine["windows"][9].at("end_seconds"), 1.0);
    double ranges = 0;
    for (const json& window : engine["windows"]) ranges += window.at("ranges").get<double>();
    // The steps of the checked ranges are those that the rates show, less what ran past the end.
    const json range =
        points_of(fmt::format("run -k 30 -q 0 --backend cpu --trials {}", sustained["range_trials"].dump()));
    const double steps = range.at(0).at("steps");
    EXPECT_NEAR(engine.at("steps_per_second").get<double>(), (ranges - 0.5) * steps, 0.6 * steps);
}

TEST_F(Bench, AnInterruptedSustainedRunShowsWhatItHas) {
    const pid_t process = start(fmt::format("ringmarch {} --backend cpu --sustain 10s --format json", quick));
    wait_until([] { return read_file(".err1").find("sustained for 1 of 10 s") != std::string::npos; });
    kill(process, SIGINT);
    const Finished run = finish(process);
    EXPECT_EQ(run.status, 130);
    EXPECT_EQ(json::parse(run.out).at("sustained").at("cut_short"), true);
}

BenchRow row_of(const std::string& engine, double steps_a_second) {
    BenchRow row;
    row.engine = engine;
    row.steps_a_second = steps_a_second;
    row.checksum_trials = bench_suite().front().checksum_trials;
    return row;
}

BenchReport report_of(std::vector<BenchRow> rows) {
    return {.suite = {{{bench_suite().front(), std::move(rows)}}, {}, {}, {}}};
}

TEST(BenchVerdict, AGpuIsHeldToTheOtherNodesMedianWithinTheTolerance) {
    Baseline other{"other", {}};
    for (const auto& [engine, rate] : {std::pair{"GPU 0 (X)", 10},
                                       {"GPU 1 (X)", 100},
                                       {"GPU 2 (X)", 104},
                                       {"GPU 0 (X), GPU 1 (X), GPU 2 (X)", 240}}) {
        other.figures.push_back({"wide-q1", std::string("cuda (block) on ") + engine, static_cast<double>(rate)});
    }
    BenchReport report =
        report_of({row_of("cuda (block) on GPU 0 (X)", 91), row_of("cuda (block) on GPU 1 (X)", 89),
                   row_of("cuda (block) on GPU 0 (X), GPU 1 (X)", 150), row_of("cuda (packed) on GPU 0 (X)", 1)});
    report.comparison = compare_with(other, report.suite.results, {});
    EXPECT_THAT(verdict_on(report).failures, ElementsAre("cuda (block) on GPU 1 (X) has 89% of the speed in other"));
    EXPECT_THAT(verdict_on(report).remarks, ElementsAre(HasSubstr("(packed) on GPU 0 (X) has nothing to compare")));
    report.tolerance = 0.05;
    EXPECT_EQ(verdict_on(report).failures.size(), 3U);
}

TEST(BenchVerdict, ASlowCardAndDriftFailOnlyWhenSpeedIsJudged) {
    BenchReport report = report_of({row_of("GPU 0", 100), row_of("GPU 1", 60)});
    report.suite.results[0].rows[1].share_of_fastest = 0.6;
    report.sustained = {"wide-q1", 1, {{"GPU 0", {{1, 100}, {2, 95}}}, {"GPU 1", {{1, 100}, {2, 70}}}}};
    const auto both = ElementsAre(HasSubstr("GPU 1 has 60% of the speed"), HasSubstr("GPU 1 lost 30%"));
    EXPECT_THAT(verdict_on(report).failures, IsEmpty());
    EXPECT_THAT(verdict_on(report).remarks, both);
    report.judges_speed = true;
    EXPECT_THAT(verdict_on(report).failures, both);
}

TEST_F(Bench, SweepsCompareAtEqualTrialsAndShortOnesOnlyByChecksum) {
    BenchReport other;
    other.sweeps = {{bench_sweeps()[0], {{"cpu", {}, 10, 0.1, 900, {}, "a"}, {"cpu", {}, 100, 3, 100, {}, "b"}}, {}},
                    {bench_sweeps()[1], {{"cpu", {}, 10, 0.1, 900, {}, "c"}}, {}}};
    std::string text;
    write_bench_json(other, [&](std::string_view part) { text += part; });
    write_file("other.json", text);
    const Baseline baseline = read_baseline("other.json", {"sweep"});
    const auto failures_with = [&](const std::vector<SweepRow>& rows, int sweep = 0) {
        BenchReport report;
        report.sweeps = {{bench_sweeps().at(sweep), rows, {}}};
        report.comparison = compare_with(baseline, {}, {}, report.sweeps);
        return verdict_on(report).failures;
    };
    EXPECT_THAT(failures_with({{"cpu", {}, 10, 0.4, 1, {}, "a"}, {"cpu", {}, 100, 3, 95, {}, "b"}}), IsEmpty());
    EXPECT_THAT(failures_with({{"cpu", {}, 100, 6, 50, {}, "b"}}), ElementsAre(HasSubstr("50% of the speed")));
    EXPECT_THAT(failures_with({{"cpu", {}, 10, 0.1, 900, {}, "x"}}), ElementsAre(HasSubstr("another checksum")));
    EXPECT_THAT(failures_with({{"cpu", {}, 7, 1, 1, {}, "x"}, {"cuda", {}, 7, 1, 1, {}, "y"}}),
                ElementsAre(HasSubstr("cuda and cpu have different checksums in the sweep")));
    EXPECT_THAT(failures_with({{"cpu", {}, 10, 0.1, 900, {}, "c"}}, 1),
                ElementsAre(HasSubstr("no speed was compared")));
    EXPECT_THAT(failures_with({{"cpu", {}, 10, 0.1, 900, {}, "a"}}, 1), ElementsAre(HasSubstr("fine-p of 10 trials")));
}

TEST_F(Bench, ItsFinePSweepIsTheBundledConfigWithFixedTrials) {
    const json points = json_of("run fine-p --precision none --trials 10 --estimator controlled")["points"];
    std::uint32_t checksum = 0;
    for (const json& point : points) {
        checksum = checksum_of(fmt::format("{},{},{},{};", point["finished"].dump(), point["never"].dump(),
                                           point["clockwise"].dump(), point["steps"].dump()),
                               checksum);
    }
    const SweepRun run = time_sweep(bench_sweeps()[1], {.backend = Backend::cpu}, {}, 0);
    EXPECT_EQ(run.sweep.points.size(), points.size());
    EXPECT_EQ(run.rows.at(0).checksum, fmt::format("{:08x}", checksum));
}

TEST(BusyTime, CountsOverlappingStreamsOnce) { EXPECT_EQ(seconds_covered({{6, 7}, {1, 4}, {2, 3}, {3, 5}}), 5); }

TEST(BenchVerdict, EnginesMustAgreeOnTheWholeChecksum) {
    BenchReport report = report_of({row_of("cpu", 1), row_of("GPU 0", 1)});
    report.suite.results[0].rows[1].checksum = 1;
    EXPECT_THAT(verdict_on(report).failures, ElementsAre(HasSubstr("GPU 0 and cpu have different checksums")));
}

}  // namespace
}  // namespace ringmarch::detail
