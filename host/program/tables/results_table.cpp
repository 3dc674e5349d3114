#include "tables/results_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

#include "ringmarch/theory.hpp"
#include "ringmarch/version.hpp"
#include "tables/coarse_histogram.hpp"
#include "tables/columns.hpp"
#include "tables/curves_table.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

std::string bound_text(const Point& point) {
    const std::optional<double> bound = paper_bound(point);
    return bound ? fmt::format("{:.1f}", *bound) : "-";
}

bool is_controlled(const PointResult& result) { return result.summary.estimator == Estimator::controlled; }

std::string gain_text(const Summary& summary) {
    if (!summary.gain) return "-";
    return *summary.gain < 100 ? fmt::format("{:.1f}", *summary.gain)
                               : with_commas(static_cast<std::uint64_t>(*summary.gain));
}

std::string interval_text(const Summary& summary) {
    if (!summary.ci_low) return "-";
    return fmt::format("{} to {}", to_interval_digits(summary.ci_low, summary),
                       to_interval_digits(summary.ci_high, summary));
}

std::string mean_text(const Summary& summary, const Results& results) {
    const std::string mean = to_interval_digits(summary.mean, summary);
    return summary.ci_low ? fmt::format("{}, {} {}", mean, interval_name(results), interval_text(summary)) : mean;
}

/// Empty if all the histograms are exact.
std::string resolution_note(const Results& results) {
    double coarsest = 0;
    for (const PointResult& one : results.points)
        coarsest = std::max(coarsest, one.tally.binning ? one.tally.binning->resolution : 0);
    return coarsest > 0 ? fmt::format("\nQuantiles and histograms place T only to within {:.6g}%.\n", 100 * coarsest)
                        : "";
}

void write_histogram(const Tally& tally, const Sink& write) {
    constexpr double longest_bar = 50;
    const CoarseHistogram histogram = coarsen(tally, 14, 0.99);
    const auto highest = static_cast<double>(std::max(std::ranges::max(histogram.counts), histogram.beyond));
    Rows rows{{"T", "trials"}};
    std::vector<std::string> bars{""};
    const auto add = [&](const std::string& label, std::uint64_t count) {
        rows.push_back({label, with_commas(count)});
        bars.push_back("  " +
                       std::string(static_cast<std::size_t>(longest_bar * static_cast<double>(count) / highest), '#'));
    };
    std::uint64_t from = histogram.first;
    for (const std::uint64_t count : histogram.counts) {
        add(histogram.width == 1 ? fmt::format("{}", from) : fmt::format("{} to {}", from, from + histogram.width - 1),
            count);
        from += histogram.width;
    }
    if (histogram.beyond > 0) add(fmt::format("{} and up", from), histogram.beyond);
    std::size_t row = 0;
    write_columns(rows, [&](std::string_view line) {
        const std::string full = fmt::format("{}{}", line.substr(0, line.size() - 1), bars[row++]);
        write(full.substr(0, full.find_last_not_of(' ') + 1) + "\n");
    });
}

void write_one_point(const Results& results, const Sink& write) {
    const auto& [point, tally, summary, seeds, missing, number] = results.points.front();
    const bool all_finished = tally.finished == tally.trials();
    const Summary plain = summarise(tally, results.confidence);
    std::string mean = mean_text(summary, results);
    if (summary.mean && !all_finished) mean += ", over the finished trials only";
    Rows rows{{"point", fmt::format("{}, until {}", describe(point), name_of(point.until))},
              {"trials", fmt::format("{}: {} finished, {} never, {} censored at {} steps", with_commas(tally.trials()),
                                     with_commas(tally.finished), with_commas(tally.never), with_commas(tally.censored),
                                     with_commas(point.max_steps))},
              {"mean T", mean}};
    if (is_controlled(results.points.front())) {
        rows.push_back({"estimator", summary.gain
                                         ? fmt::format("controlled, worth {} times the trials", gain_text(summary))
                                         : "controlled, with no spread left"});
        rows.push_back({"plain mean", mean_text(plain, results)});
    }
    if (number != 0) rows.insert(rows.begin() + 1, {"number", fmt::format("{} in its store", number)});
    if (paper_bound(point))
        rows.push_back({"bound", fmt::format("{}, the paper's upper bound on the mean", bound_text(point))});
    if (summary.stddev) rows.push_back({"stddev", to_interval_digits(plain.stddev, plain)});
    rows.push_back({"quantiles", fmt::format("median {}, 90% {}, 99% {}", or_dash(summary.median), or_dash(summary.q90),
                                             or_dash(summary.q99))});
    if (const std::optional<LongestTrial> longest = tally.longest) {
        rows.push_back({"longest", fmt::format("{} steps, trial {}{}", longest->steps, longest->trial,
                                               seeds.size() > 1 ? fmt::format(" of seed {}", longest->seed) : "")});
        rows.push_back({"clockwise", fmt::format("{} end with every locust clockwise", with_commas(tally.clockwise))});
    }
    write_columns(rows, write, 2);
    if (tally.finished == 0) return;
    write("\n");
    write_histogram(tally, write);
}

void write_sweep(const Results& results, const Sink& write) {
    const std::vector<PointResult>& points = results.points;
    const bool bounded =
        std::ranges::any_of(points, [](const PointResult& one) { return paper_bound(one.point).has_value(); });
    Rows rows{{"n", "k", "start", "q", "p", "r", "until", "trials", "never", "censored", "mean T",
               interval_name(results), "median", "q90", "q99"}};
    if (bounded) rows.back().emplace_back("bound");
    const bool controlled = std::ranges::any_of(points, is_controlled);
    if (controlled) rows.back().insert(rows.back().end(), {"estimator", "plain mean", "gain"});
    const bool in_order =
        std::ranges::equal(points, std::views::iota(std::size_t{0}, points.size()), {}, &PointResult::number);
    if (!in_order) rows.back().emplace_back("point");
    for (const auto& [point, tally, summary, seeds, missing, number] : points) {
        rows.push_back({fmt::format("{}", point.n), fmt::format("{}", point.k), describe_start(point),
                        fmt::format("{}", point.q), fmt::format("{}", point.p), fmt::format("{}", point.r),
                        std::string(name_of(point.until)), with_commas(tally.trials()), with_commas(tally.never),
                        with_commas(tally.censored), to_interval_digits(summary.mean, summary), interval_text(summary),
                        or_dash(summary.median), or_dash(summary.q90), or_dash(summary.q99)});
        if (bounded) rows.back().push_back(bound_text(point));
        if (controlled) {
            const Summary plain = summarise(tally, results.confidence);
            rows.back().insert(rows.back().end(), {std::string(name_of(summary.estimator)),
                                                   to_interval_digits(plain.mean, plain), gain_text(summary)});
        }
        if (!in_order) rows.back().push_back(fmt::format("{}", number));
    }
    write_columns(rows, write);
}

}  // namespace

void write_table(const Results& results, const Sink& write) {
    write(fmt::format("ringmarch {}, stream {}, seed{} {}, backend {}, {:.2f} s\n\n", version(), stream_version,
                      results.seeds.size() == 1 ? "" : "s", fmt::join(results.seeds, " "), results.backend,
                      results.seconds));
    if (!results.at.empty()) {
        write_curves(results, write);
    } else if (results.points.size() == 1) {
        write_one_point(results, write);
    } else {
        write_sweep(results, write);
    }
    write(resolution_note(results));
}

}  // namespace ringmarch::detail
