#include "tables/point_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ringmarch/formats.hpp"
#include "ringmarch/theory.hpp"
#include "tables/columns.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

std::string estimate_text(const Summary& summary, const Results& results) {
    const std::string mean = mean_text(summary);
    if (summary.ci_high) return fmt::format("{}, {} {}", mean, interval_name(results), interval_text(summary));
    return summary.ci_low ? mean + ", since the step limit cut trials short" : mean;
}

std::vector<std::string> share_row(const char* name, std::uint64_t count, std::uint64_t trials, Interval interval) {
    const auto text = [decimals = decimals_for(100 * (interval.high - interval.low) / 2)](double share) {
        return fmt::format("{:.{}f}%", 100 * share, decimals);
    };
    return {name, text(static_cast<double>(count) / static_cast<double>(trials)),
            text(interval.low) + " to " + text(interval.high)};
}

void write_other_estimates(const Results& results, const Sink& write) {
    const Tally& tally = results.points.front().tally;
    const Summary& summary = results.points.front().summary;
    Rows rows{{"", "estimate", interval_name(results)}};
    for (const Quantile& quantile : summary.quantiles)
        rows.push_back({quantile_name(quantile.share), or_dash(quantile.steps), interval_text(quantile)});
    if (summary.never) rows.push_back(share_row("never", tally.never, tally.trials(), *summary.never));
    if (summary.clockwise) rows.push_back(share_row("clockwise", tally.clockwise, tally.finished, *summary.clockwise));
    if (const std::optional<Tail> tail = summary.tail) {
        const int decimals = decimals_for(tail->se);
        rows.push_back({"tail rate", fmt::format("{:.{}f}", tail->rate, decimals),
                        fmt::format("(se {:.{}f})", tail->se, decimals)});
    }
    write_columns(rows, write, 1);
}

std::uint64_t round_width(std::uint64_t span, std::uint64_t most_bins) {
    for (std::uint64_t decade = 1;; decade *= 10) {
        for (const std::uint64_t factor : {1U, 2U, 5U}) {
            if (span / (factor * decade) < most_bins) return factor * decade;
        }
    }
}

/// Evenly over the times that it can hold, or the edges of wide bins would show as a comb.
void spread(Bin bin, std::uint64_t highest, CoarseHistogram& coarse) {
    for (std::uint64_t index = (bin.steps - coarse.first) / coarse.width; bin.count > 0 && index < coarse.counts.size();
         ++index) {
        const std::uint64_t next = std::min(coarse.first + (index + 1) * coarse.width, highest + 1);
        const auto share =
            static_cast<std::uint64_t>(StepCount{bin.count} * (next - bin.steps) / (highest + 1 - bin.steps));
        coarse.counts[index] += share;
        bin = {next, bin.count - share};
    }
    coarse.beyond += bin.count;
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

}  // namespace

CoarseHistogram coarsen(const Tally& tally, std::uint64_t most_bins, double covered) {
    const std::uint64_t lowest = tally.histogram.front().steps;
    std::uint64_t highest = lowest;
    double reached = 0;
    for (const Bin& bin : tally.histogram) {
        highest = tally.highest_in(bin);
        reached += static_cast<double>(bin.count);
        if (reached >= covered * static_cast<double>(tally.finished)) break;
    }
    CoarseHistogram coarse;
    coarse.width = round_width(highest - lowest, most_bins);
    coarse.first = lowest / coarse.width * coarse.width;
    coarse.counts.resize((highest - coarse.first) / coarse.width + 1);
    for (const Bin& bin : tally.histogram) spread(bin, tally.highest_in(bin), coarse);
    return coarse;
}

void write_one_point(const Results& results, const Sink& write) {
    const auto& [point, tally, summary, seeds, missing, number, table_rows] = results.points.front();
    const bool all_finished = tally.finished == tally.trials();
    const Summary plain = summarise_plain(point, tally, results.confidence);
    std::string mean = estimate_text(summary, results);
    if (summary.mean && !all_finished) mean += ", over the finished trials only";
    if (!summary.mean && !summary.ci_low && !all_finished) mean = "none, since most trials never finish";
    Rows rows{{"point", fmt::format("{}, until {}", point_text(point), name_of(point.until))},
              {"trials", fmt::format("{}: {} finished, {} never, {} censored at {} steps", with_commas(tally.trials()),
                                     with_commas(tally.finished), with_commas(tally.never), with_commas(tally.censored),
                                     with_commas(point.max_steps))},
              {"mean T", mean}};
    if (summary.doubt) rows.push_back({"doubtful", describe(*summary.doubt)});
    if (summary.estimator == Estimator::controlled) {
        rows.push_back({"estimator", summary.gain
                                         ? fmt::format("controlled, worth {} times the trials", gain_text(summary))
                                         : "controlled, with no spread left"});
        rows.push_back({"plain mean", estimate_text(plain, results)});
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
        rows.push_back({"clockwise", fmt::format("{} end with {} clockwise", with_commas(tally.clockwise),
                                                 point.quorum < 1 ? "a quorum" : "every locust")});
    }
    for (const auto& [position, labels] : table_rows) {
        for (const auto& [name, text] : labels) rows.push_back({label_text(name), label_text(text)});
    }
    write_columns(rows, write, 2);
    if (tally.trials() == 0) return;
    write("\n");
    write_other_estimates(results, write);
    if (tally.finished == 0) return;
    write("\n");
    write_histogram(tally, write);
}

}  // namespace ringmarch::detail
