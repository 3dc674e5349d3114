// No test here rests on a speed: the other node's rates are set far from any real one.

#include "bench/bench.hpp"

#include <fmt/format.h>

#include <csignal>

#include "ringmarch/engine.hpp"
#include "support/data.hpp"
#include "support/program.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {
namespace {

using nlohmann::json;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

class Bench : public ProgramTest {
  protected:
    static constexpr std::string_view quick = "bench --case wide-q0 --threads 1 ";

    /// This node, at another speed.
    json other_node(double steps_a_second) {
        json node = json_of(fmt::format("{} --backend cpu", quick));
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
    row.update({{"kind", "cuda (block)"}, {"units", 2}});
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

Json row_of(const std::string& engine, double steps_a_second, int units = 1, const char* kind = "cuda (block)") {
    return {{"engine", engine},      {"kind", kind},   {"units", units}, {"steps_per_second", steps_a_second},
            {"checksum_trials", 64}, {"checksum", "a"}};
}

Json record_of(const std::vector<Json>& rows) {
    Json record = blank_record();
    record["cases"].push_back({{"name", "wide-q1"}, {"engines", rows}});
    return record;
}

std::vector<std::string> judged(Json record, const Standard& standard, const char* part = "failures") {
    judge(record, standard);
    return record[part];
}

TEST(BenchVerdict, AGpuIsHeldToTheOtherNodesMedianWithinTheTolerance) {
    const Json other = record_of({row_of("0", 10), row_of("1", 100), row_of("2", 104), row_of("all", 240, 3)});
    const Json own = record_of(
        {row_of("GPU 0", 91), row_of("GPU 1", 89), row_of("both", 150, 2), row_of("packed", 1, 1, "cuda (packed)")});
    Standard standard{.baseline = Baseline{"other", other}};
    EXPECT_THAT(judged(own, standard), ElementsAre("GPU 1 has 89% of the speed in other"));
    EXPECT_THAT(judged(own, standard, "remarks"), ElementsAre(HasSubstr("packed has nothing to compare")));
    standard.tolerance = 0.05;
    EXPECT_EQ(judged(own, standard).size(), 3U);
}

TEST(BenchVerdict, ASlowCardAndDriftFailOnlyWhenSpeedIsJudged) {
    Json record = record_of({row_of("GPU 0", 100), row_of("GPU 1", 60)});
    record["cases"][0]["engines"][1]["share_of_fastest"] = 0.6;
    record["sustained"]["case"] = "wide-q1";
    for (const auto& [engine, drift] : {std::pair{"GPU 0", -0.05}, {"GPU 1", -0.3}}) {
        record["sustained"]["engines"]
            .emplace_back(row_of(engine, 100))
            .update({{"drift", drift}, {"wrong_ranges", 0}, {"failure", nullptr}});
    }
    const auto both = ElementsAre(HasSubstr("GPU 1 has 60% of the speed"), HasSubstr("GPU 1 lost 30%"));
    EXPECT_THAT(judged(record, {}), IsEmpty());
    EXPECT_THAT(judged(record, {}, "remarks"), both);
    EXPECT_THAT(judged(record, {.judges_speed = true}), both);
}

TEST(BenchVerdict, SweepsCompareAtEqualTrialsAndShortOnesOnlyByChecksum) {
    const auto row = [](const char* engine, int trials, double seconds, double rate, const char* checksum) {
        Json fields = row_of(engine, rate, 1, engine);
        fields.update({{"trials", trials}, {"seconds", seconds}, {"checksum", checksum}});
        return fields;
    };
    Json other = blank_record();
    other["sweep"]["engines"] = {row("cpu", 10, 0.1, 900, "a"), row("cpu", 100, 3, 100, "b")};
    other["fine_p"]["engines"].push_back(row("cpu", 10, 0.1, 900, "c"));
    const auto failures_with = [&](const std::vector<Json>& rows, const char* sweep = "sweep") {
        Json record = blank_record();
        record[sweep]["engines"] = rows;
        return judged(record, {.baseline = Baseline{"other", other}});
    };
    EXPECT_THAT(failures_with({row("cpu", 10, 0.4, 1, "a"), row("cpu", 100, 3, 95, "b")}), IsEmpty());
    EXPECT_THAT(failures_with({row("cpu", 100, 6, 50, "b")}), ElementsAre(HasSubstr("50% of the speed")));
    EXPECT_THAT(failures_with({row("cpu", 10, 0.1, 900, "x")}), ElementsAre(HasSubstr("another checksum")));
    EXPECT_THAT(failures_with({row("cpu", 7, 1, 1, "x"), row("cuda", 7, 1, 1, "y")}),
                ElementsAre(HasSubstr("cuda and cpu have different checksums in sweep of 7 trials")));
    EXPECT_THAT(failures_with({row("cpu", 10, 0.1, 900, "c")}, "fine_p"),
                ElementsAre(HasSubstr("no speed was compared")));
    EXPECT_THAT(failures_with({row("cpu", 10, 0.1, 900, "a")}, "fine_p"),
                ElementsAre(HasSubstr("fine-p of 10 trials")));
}

TEST_F(Bench, ItsFinePSweepIsTheBundledConfigWithFixedTrials) {
    const json points = json_of("run fine-p --precision none --trials 10 --estimator controlled")["points"];
    std::uint32_t checksum = 0;
    for (const json& point : points) {
        checksum = checksum_of(fmt::format("{},{},{},{};", point["finished"].dump(), point["never"].dump(),
                                           point["clockwise"].dump(), point["steps"].dump()),
                               checksum);
    }
    Json record;
    Suite({.backend = Backend::cpu}).add_sweep(bench_sweeps()[1], record, 0);
    EXPECT_EQ(record["fine_p"]["points"], points.size());
    EXPECT_EQ(record["fine_p"]["engines"][0]["checksum"], fmt::format("{:08x}", checksum));
}

TEST(BusyTime, CountsOverlappingStreamsOnce) { EXPECT_EQ(seconds_covered({{6, 7}, {1, 4}, {2, 3}, {3, 5}}), 5); }

TEST(BenchVerdict, EnginesMustAgreeOnTheWholeChecksum) {
    Json record = record_of({row_of("cpu", 1), row_of("GPU 0", 1)});
    record["cases"][0]["engines"][1]["checksum"] = "b";
    EXPECT_THAT(judged(record, {}), ElementsAre(HasSubstr("GPU 0 and cpu have different checksums")));
}

}  // namespace
}  // namespace ringmarch::detail
