#include "diagnostics/baseline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "ringmarch/error.hpp"
#include "ringmarch/version.hpp"
#include "text/json.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t most_baseline_mebibytes = 16;

/// What an engine's description tells, such as "cpu (avx2) on 8 threads" or "cuda (block) on GPU 0 (A), GPU 1 (B)".
/// It is all that release 1.0.0 wrote.
struct Makeup {
    explicit Makeup(const std::string& description) {
        const std::string engine = description.substr(0, description.find("; "));
        const std::size_t on = engine.find(" on ");
        on_gpus = engine.starts_with("cuda");
        kind = engine.substr(0, on_gpus ? on : engine.find(' '));
        if (on == std::string::npos) return;
        if (!on_gpus) units = std::max(1, static_cast<int>(std::strtol(&engine[on + 4], nullptr, 10)));
        for (std::size_t at = on; on_gpus && (at = engine.find("), GPU ", at + 1)) != std::string::npos;) ++units;
    }

    bool on_gpus = false;
    std::string kind;  ///< "reference", "cpu", or "cuda" with its kernel.
    int units = 1;     ///< Threads or GPUs.
};

std::string sustained_name(std::string_view case_name) { return fmt::format("sustained {}", case_name); }

/// Sweeps compare only at equal trials, and the short ones only by their checksums.
BenchFigure sweep_figure(const BenchSweep& sweep, const SweepRow& row) {
    return {fmt::format("{} of {} trials", sweep.name, row.trials), row.engine,
            row.seconds < telling_sweep_seconds ? 0 : row.steps_a_second, row.trials, row.checksum};
}

std::vector<BenchFigure> figures_in(const Json& json) {
    std::vector<BenchFigure> figures;
    for (const Json& one : json.at("cases")) {
        for (const Json& row : one.at("engines")) {
            figures.push_back({one.at("name"), row.at("engine"), row.at("steps_per_second"), row.at("checksum_trials"),
                               row.at("checksum")});
            if (!row.at("matches_reference").get<bool>())
                throw InputError(fmt::format("its {} gave wrong results, so it is no standard", figures.back().engine));
        }
    }
    if (const Json sustained = json.value("sustained", Json()); !sustained.is_null()) {
        for (const Json& row : sustained.at("engines")) {
            figures.push_back({sustained_name(sustained.at("case").get<std::string>()), row.at("engine"),
                               row.at("steps_per_second")});
        }
    }
    for (const BenchSweep& sweep : bench_sweeps()) {
        const Json run = json.value(sweep.json_key, Json());
        if (run.is_null()) continue;
        for (const Json& row : run.at("engines")) {
            figures.push_back(sweep_figure(sweep, {.engine = row.at("engine"),
                                                   .devices = {},
                                                   .trials = row.at("trials"),
                                                   .seconds = row.at("seconds"),
                                                   .steps_a_second = row.at("steps_per_second"),
                                                   .gpu_busy = {},
                                                   .checksum = row.at("checksum")}));
        }
    }
    return figures;
}

std::vector<BenchFigure> figures_of(const std::vector<BenchResult>& results, const std::optional<Sustained>& sustained,
                                    const std::vector<SweepRun>& sweeps) {
    std::vector<BenchFigure> figures;
    for (const BenchResult& result : results) {
        for (const BenchRow& row : result.rows) {
            figures.push_back({std::string(result.bench_case.name), row.engine, row.steps_a_second, row.checksum_trials,
                               row.checksum_text()});
        }
    }
    for (const SweepRun& run : sweeps) {
        for (const SweepRow& row : run.rows) figures.push_back(sweep_figure(run.sweep, row));
    }
    if (!sustained) return figures;
    for (const SustainedEngine& one : sustained->engines)
        figures.push_back({sustained_name(sustained->case_name), one.engine, one.steps_a_second()});
    return figures;
}

/// Of the same case and kind, with the nearest number of threads or GPUs; slowest first.
std::vector<BenchFigure> likes_of(const BenchFigure& own, const Baseline& baseline) {
    const Makeup makeup(own.engine);
    std::vector<BenchFigure> likes;
    std::ranges::copy_if(baseline.figures, std::back_inserter(likes), [&](const BenchFigure& other) {
        return other.case_name == own.case_name && Makeup(other.engine).kind == makeup.kind && other.steps_a_second > 0;
    });
    if (likes.empty()) return likes;
    const auto distance = [&](const BenchFigure& other) {
        const int units = Makeup(other.engine).units;
        return std::pair((units == 1) != (makeup.units == 1), std::abs(units - makeup.units));
    };
    const auto nearest = distance(std::ranges::min(likes, {}, distance));
    std::erase_if(likes, [&](const BenchFigure& other) { return distance(other) != nearest; });
    std::ranges::sort(likes, {}, &BenchFigure::steps_a_second);
    return likes;
}

double rate_for_each(const BenchFigure& figure) { return figure.steps_a_second / Makeup(figure.engine).units; }

void add_case(Standing& standing, const BenchFigure& own, const BenchFigure& other) {
    const double ratio = rate_for_each(own) / rate_for_each(other);
    if (standing.cases == 0) standing.against = other.engine;
    if (standing.cases == 0 || ratio < standing.worst_ratio)
        std::tie(standing.worst_case, standing.worst_ratio) = std::tie(own.case_name, ratio);
    standing.ratio = std::pow(std::pow(standing.ratio, standing.cases) * ratio, 1.0 / (standing.cases + 1));
    ++standing.cases;
}

}  // namespace

int Baseline::gpus() const {
    int most = 0;
    for (const BenchFigure& figure : figures) {
        if (const Makeup makeup(figure.engine); makeup.on_gpus) most = std::max(most, makeup.units);
    }
    return most;
}

Baseline read_baseline(const std::filesystem::path& file, const std::vector<std::string_view>& cases) {
    const std::string text = read_text_file(file, most_baseline_mebibytes);
    // A job's log has the lines of standard error around it.
    const std::size_t begin = trim(text).starts_with('{') ? 0 : text.find("\n{");
    const std::size_t end = text.rfind('}');
    Baseline baseline{file.string(), {}};
    try {
        const Json json =
            Json::parse(begin < end && end != std::string::npos ? text.substr(begin, end + 1 - begin) : "");
        if (json.at("suite") != bench_suite_version ||
            json.at("build").at("stream") != fmt::to_string(stream_version)) {
            throw InputError(fmt::format("it is of another suite or stream than this program's, {} and {}",
                                         bench_suite_version, stream_version));
        }
        baseline.figures = figures_in(json);
    } catch (const Json::exception&) {
        throw InputError("it is not the whole output of `ringmarch bench --format json`");
    }
    const auto is_to_be_measured = [&](const BenchFigure& figure) {
        return std::ranges::count(cases, figure.case_name.substr(0, figure.case_name.find(' '))) > 0;
    };
    if (std::ranges::none_of(baseline.figures, is_to_be_measured))
        throw InputError("it has none of the cases to be measured");
    return baseline;
}

Comparison compare_with(const Baseline& baseline, const std::vector<BenchResult>& results,
                        const std::optional<Sustained>& sustained, const std::vector<SweepRun>& sweeps) {
    Comparison comparison{baseline.file, {}, {}};
    for (const BenchFigure& own : figures_of(results, sustained, sweeps)) {
        const auto contradicts = [&](const BenchFigure& other) {
            return other.case_name == own.case_name && other.checksum_trials == own.checksum_trials &&
                   other.checksum != own.checksum;
        };
        if (std::ranges::any_of(baseline.figures, contradicts)) comparison.wrong_checksums.push_back(own);
        if (Makeup(own.engine).kind == "reference" && own.checksum_trials > 0) continue;
        const bool is_short_sweep = own.checksum_trials > 0 && own.steps_a_second == 0;
        const std::string name = own.checksum_trials > 0 ? own.engine : own.engine + ", sustained";
        auto standing = std::ranges::find(comparison.standings, name, &Standing::engine);
        if (standing == comparison.standings.end()) standing = comparison.standings.insert(standing, {name, ""});
        if (const std::vector<BenchFigure> likes = likes_of(own, baseline); !likes.empty() && !is_short_sweep)
            add_case(*standing, own, likes[likes.size() / 2]);
    }
    return comparison;
}

}  // namespace ringmarch::detail
