// Whether a node passes: its engines against each other, and against those of another node.

#include "bench/bench.hpp"
#include "ringmarch/version.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t most_baseline_mebibytes = 16;

/// One engine's row in a case, a sweep or a sustained run. Only those of the same `work` compare.
struct Figure {
    std::string work;  ///< "wide-q0", "fine-p of 100 trials" or "sustained wide-q0".
    std::string engine;
    std::string kind;
    int units = 1;
    double rate = 0;  ///< Steps a second for each unit; 0 where that tells nothing.
    std::uint64_t checksum_trials = 0;
    std::string checksum{};
    bool matches_reference = true;

    [[nodiscard]] bool contradicts(const Figure& other) const {
        return other.work == work && other.checksum_trials == checksum_trials && other.checksum != checksum;
    }
};

std::vector<Figure> figures_in(const Json& record) {
    std::vector<Figure> figures;
    const auto add = [&](std::string work, const Json& row, std::uint64_t trials, bool is_telling) {
        const int units = std::max(row.at("units").get<int>(), 1);
        figures.push_back({std::move(work), row.at("engine"), row.at("kind"), units,
                           is_telling ? row.at("steps_per_second").get<double>() / units : 0, trials,
                           row.value("checksum", ""), row.value("matches_reference", true)});
    };
    for (const Json& one : record.at("cases")) {
        for (const Json& row : one.at("engines")) add(one.at("name"), row, row.at("checksum_trials"), true);
    }
    const auto rows_of = [&](std::string_view part) {
        return record.at(part).is_null() ? Json::array() : record.at(part).at("engines");
    };
    for (const BenchSweep& sweep : bench_sweeps()) {
        for (const Json& row : rows_of(sweep.json_key)) {
            add(fmt::format("{} of {} trials", sweep.name, row.at("trials").dump()), row, row.at("trials"),
                row.at("seconds") >= telling_sweep_seconds);
        }
    }
    for (const Json& row : rows_of("sustained"))
        add("sustained " + record.at("sustained").at("case").get<std::string>(), row, 0, true);
    return figures;
}

double geometric_mean(const std::vector<double>& values) {
    double mean = 1;
    for (const double value : values) mean *= std::pow(value, 1.0 / static_cast<double>(values.size()));
    return mean;
}

/// The median of those with the same work and kind, and the nearest number of threads or GPUs.
std::optional<Figure> like_of(const Figure& own, std::vector<Figure> others) {
    std::erase_if(others,
                  [&](const Figure& one) { return one.work != own.work || one.kind != own.kind || one.rate <= 0; });
    if (others.empty() || own.rate == 0) return std::nullopt;
    const auto distance = [&](const Figure& other) {
        return std::pair((other.units == 1) != (own.units == 1), std::abs(other.units - own.units));
    };
    const auto nearest = distance(std::ranges::min(others, {}, distance));
    std::erase_if(others, [&](const Figure& other) { return distance(other) != nearest; });
    std::ranges::sort(others, {}, &Figure::rate);
    return others[others.size() / 2];
}

class Judge {
  public:
    Judge(const Json& record, const Standard& standard)
        : failures(record.at("failures").get<std::vector<std::string>>()),
          remarks(record.at("remarks").get<std::vector<std::string>>()),
          record_(record),
          standard_(standard),
          figures_(figures_in(record)),
          slowness_(standard.judges_speed ? failures : remarks) {}

    void find_wrong_results() {
        for (const Figure& own : figures_) {
            const Figure& first = *std::ranges::find_if(figures_, [&](const Figure& one) {
                return &one == &own ||
                       (one.work == own.work && one.checksum_trials == own.checksum_trials && one.matches_reference);
            });
            if (!own.matches_reference) {
                failures.push_back(
                    fmt::format("{} differs from the reference in {}; run `ringmarch selftest`", own.engine, own.work));
            } else if (own.contradicts(first)) {
                failures.push_back(
                    fmt::format("{} and {} have different checksums in {}", own.engine, first.engine, own.work));
            }
        }
    }

    /// False if no GPU had another to be compared with.
    bool find_slow_gpus() {
        std::map<std::string, std::vector<double>> shares;
        for (const Json& one : record_.at("cases")) {
            for (const Json& row : one.at("engines")) {
                if (const Json share = row.value("share_of_fastest", Json()); !share.is_null())
                    shares[row.at("engine")].push_back(share);
            }
        }
        for (const auto& [engine, own] : shares) {
            if (const double share = geometric_mean(own); share < 1 - standard_.tolerance)
                slowness_.push_back(
                    fmt::format("{} has {:.0f}% of the speed of the fastest GPU of its model", engine, 100 * share));
        }
        return !shares.empty();
    }

    void judge_sustained(const Json& row) {
        const std::string engine = row.at("engine");
        if (const std::uint64_t wrong = row.at("wrong_ranges"); wrong > 0)
            failures.push_back(
                fmt::format("{} gave other results than at first in {} of the sustained run's ranges", engine, wrong));
        if (const Json& failure = row.at("failure"); !failure.is_null()) {
            failures.push_back(fmt::format("{} failed in the sustained run: {}", engine, failure.get<std::string>()));
        } else if (const double drift = row.at("drift"); drift < -standard_.tolerance) {
            slowness_.push_back(fmt::format("{} lost {:.0f}% of its speed in the sustained run", engine, -100 * drift));
        }
    }

    void judge_health(const Json& health) {
        const int device = health.at("device");
        if (const Json& errors = health.at("uncorrected_ecc_errors"); errors > 0)
            failures.push_back(fmt::format("GPU {} had uncorrected ECC errors: {}", device, errors.dump()));
        if (const Json& errors = health.at("corrected_ecc_errors"); errors > 0)
            remarks.push_back(fmt::format("GPU {} had corrected ECC errors: {}", device, errors.dump()));
        if (const Json& causes = health.at("throttled_by"); !causes.empty())
            remarks.push_back(fmt::format("GPU {} was throttled: {}", device,
                                          fmt::join(causes.get<std::vector<std::string>>(), ", ")));
    }

    /// The record's `comparison`.
    Json compare_with(const Baseline& baseline) {
        const std::vector<Figure> others = figures_in(baseline.record);
        Json comparison{{"file", baseline.file}, {"checksums_agree", true}, {"engines", Json::array()}};
        std::map<std::string, std::vector<Figure>> by_engine;
        for (const Figure& own : figures_) {
            if (std::ranges::any_of(others, [&](const Figure& other) { return own.contradicts(other); })) {
                comparison["checksums_agree"] = false;
                failures.push_back(
                    fmt::format("{} has another checksum in {} than {} has", own.engine, own.work, baseline.file));
            }
            if (own.checksum_trials == 0 || own.kind != "reference")
                by_engine[own.checksum_trials > 0 ? own.engine : own.engine + ", sustained"].push_back(own);
        }
        int missing_gpus = 0;
        for (const Figure& other : others) {
            if (other.kind.starts_with("cuda") && standard_.gpus)
                missing_gpus = std::max(missing_gpus, other.units - *standard_.gpus);
        }
        if (missing_gpus > 0) {
            failures.push_back(fmt::format("this node has {} fewer usable GPU{} than that of {}", missing_gpus,
                                           missing_gpus == 1 ? "" : "s", baseline.file));
        }
        for (const auto& [engine, own] : by_engine) add_standing(engine, own, others, comparison);
        return comparison;
    }

    std::vector<std::string> failures;
    std::vector<std::string> remarks;

  private:
    void add_standing(const std::string& engine, const std::vector<Figure>& own, const std::vector<Figure>& others,
                      Json& comparison) {
        const std::string file = comparison.at("file");
        Json standing{{"engine", engine}};
        std::vector<double> ratios;
        for (const Figure& figure : own) {
            const std::optional<Figure> like = like_of(figure, others);
            if (!like) continue;
            if (ratios.empty()) standing["against"] = like->engine;
            ratios.push_back(figure.rate / like->rate);
            standing.update({{"cases", ratios.size()}, {"ratio", geometric_mean(ratios)}});
            if (ratios.back() == std::ranges::min(ratios))
                standing.update({{"worst_case", figure.work}, {"worst_ratio", ratios.back()}});
        }
        if (ratios.empty()) return remarks.push_back(fmt::format("{} has nothing to compare with in {}", engine, file));
        comparison["engines"].push_back(standing);
        if (const double ratio = geometric_mean(ratios); ratio < 1 - standard_.tolerance)
            failures.push_back(fmt::format("{} has {:.0f}% of the speed in {}", engine, 100 * ratio, file));
    }

    const Json& record_;
    const Standard& standard_;
    std::vector<Figure> figures_;
    std::vector<std::string>& slowness_;
};

}  // namespace

Baseline read_baseline(const fs::path& file, const std::vector<std::string_view>& cases) try {
    const std::string text = read_text_file(file, most_baseline_mebibytes);
    // A job's log has the lines of standard error around it.
    const std::size_t begin = trim(text).starts_with('{') ? 0 : text.find("\n{");
    const std::size_t end = text.rfind('}');
    Json record = Json::parse(begin < end && end != std::string::npos ? text.substr(begin, end + 1 - begin) : "");
    if (record.at("suite") != bench_suite_version ||
        record.at("build").at("stream") != fmt::to_string(stream_version)) {
        throw bad_input("it is of another suite or stream than this program's, {} and {}", bench_suite_version,
                        stream_version);
    }
    bool has_a_case = false;
    for (const Figure& figure : figures_in(record)) {
        if (!figure.matches_reference)
            throw bad_input("its {} gave wrong results, so it is no standard", figure.engine);
        has_a_case = has_a_case || std::ranges::count(cases, figure.work.substr(0, figure.work.find(' '))) > 0;
    }
    if (!has_a_case) throw InputError("it has none of the cases to be measured");
    return {file.string(), std::move(record)};
} catch (const Json::exception&) {
    throw InputError("it is not the whole output of `ringmarch bench --format json`, from release 2.0 or later");
}

bool judge(Json& record, const Standard& standard) {
    Judge verdict(record, standard);
    verdict.find_wrong_results();
    const bool has_sustained = !record["sustained"].is_null();
    const bool compared_speeds = verdict.find_slow_gpus() || has_sustained || standard.baseline;
    for (const Json& row : has_sustained ? record["sustained"]["engines"] : Json()) verdict.judge_sustained(row);
    if (standard.baseline) record["comparison"] = verdict.compare_with(*standard.baseline);
    for (const Json& health : record["sensors"]) verdict.judge_health(health);
    if (standard.baseline && verdict.failures.empty() && record["comparison"]["engines"].empty()) {
        verdict.failures.push_back(fmt::format(
            "no speed was compared, since {} has none for this node's engines and cases", standard.baseline->file));
    }
    record.update({{"tolerance", standard.tolerance}, {"failures", verdict.failures}, {"remarks", verdict.remarks}});
    return compared_speeds;
}

}  // namespace ringmarch::detail
