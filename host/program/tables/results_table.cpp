#include <ranges>

#include "ringmarch/curves.hpp"
#include "tables/tables.hpp"

namespace ringmarch::detail {
namespace {

/// The mean, the standard error and the interval, to two digits of the interval's width.
std::vector<std::string> cells_of(const Reading& reading) {
    if (!reading.mean) return {"-", "-", "-"};
    const double low = reading.ci_low.value_or(0);
    const double high = reading.ci_high.value_or(0);
    if (low == high) return {fmt::format("{:.12g}", *reading.mean), reading.se ? "0" : "-", "-"};
    const int decimals = decimals_for((high - low) / 2);
    const auto text = [decimals](double value) { return fmt::format("{:.{}f}", value, decimals); };
    return {text(*reading.mean), text(reading.se.value_or(0)), text(low) + " to " + text(high)};
}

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

bool is_controlled(const PointResult& result) { return result.summary.estimator == Estimator::controlled; }

/// Empty if all the histograms are exact.
std::string resolution_note(const Results& results) {
    double coarsest = 0;
    for (const PointResult& one : results.points)
        coarsest = std::max(coarsest, one.tally.binning ? one.tally.binning->resolution : 0);
    return coarsest > 0 ? fmt::format("\nQuantiles and histograms place T only to within {:.6g}%.\n", 100 * coarsest)
                        : "";
}

bool is_doubtful(const PointResult& result) { return result.summary.doubt.has_value(); }

/// The usual three have their columns already, and their intervals would make the table too wide.
void add_chosen_quantiles(Rows& rows, const Results& results) {
    if (results.points.empty()) return;
    const std::vector<Quantile>& chosen = results.points.front().summary.quantiles;
    if (std::ranges::equal(chosen, default_quantiles, {}, &Quantile::share)) return;
    for (const Quantile& quantile : chosen)
        rows.front().insert(rows.front().end(), {quantile_name(quantile.share), interval_name(results)});
    for (auto row = rows.begin(); const PointResult& result : results.points) {
        ++row;
        for (const Quantile& quantile : result.summary.quantiles)
            row->insert(row->end(), {or_dash(quantile.steps), interval_text(quantile)});
    }
}

/// From a row for each point to one for each row of the table, with its labels first.
Rows with_labels(const Rows& by_point, const TableRows& table) {
    Rows rows(1);
    if (table.points.empty()) return by_point;
    for (const auto& [name, text] : table.labels.front()) rows.back().push_back(label_text(name));
    rows.back().insert(rows.back().end(), by_point.front().begin(), by_point.front().end());
    for (std::size_t row = 0; row < table.points.size(); ++row) {
        std::vector<std::string>& cells = rows.emplace_back();
        for (const auto& [name, text] : table.labels[row]) cells.push_back(label_text(text));
        std::ranges::copy(by_point[1 + table.points[row]], std::back_inserter(cells));
    }
    return rows;
}

void write_points(const Results& results, const Sink& write) {
    const std::vector<PointResult>& points = results.points;
    const bool bounded =
        std::ranges::any_of(points, [](const PointResult& one) { return paper_bound(one.point).has_value(); });
    Rows rows{{"n", "k", "start"}};
    const bool is_denser =
        std::ranges::any_of(points, [](const PointResult& one) { return !true_density_text(one.point).empty(); });
    if (is_denser) rows.back().emplace_back("true density");
    std::vector<const Parameter*> shown;
    for (const Parameter& rule : rule_parameters) {
        if (std::ranges::none_of(points, [&](const PointResult& one) { return is_shown(rule, one.point); })) continue;
        shown.push_back(&rule);
        rows.back().emplace_back(rule.symbol());
    }
    rows.back().insert(rows.back().end(), {"until", "trials", "never", "censored", "mean T", interval_name(results),
                                           "median", "q90", "q99"});
    if (bounded) rows.back().emplace_back("bound");
    const bool controlled = std::ranges::any_of(points, is_controlled);
    if (controlled) rows.back().insert(rows.back().end(), {"estimator", "plain mean", "gain"});
    const TableRows table = rows_of(results);
    const bool in_order = std::ranges::equal(table.points, std::views::iota(std::size_t{0}, table.points.size()), {},
                                             [&](std::size_t point) { return points[point].number; });
    if (!in_order) rows.back().emplace_back("point");
    const bool has_doubts = std::ranges::any_of(points, is_doubtful);
    // A space keeps the digits of the other cells in line.
    const std::string no_mark = has_doubts ? " " : "";
    for (const PointResult& result : points) {
        const auto& [point, tally, summary, seeds, missing, number, table_rows] = result;
        rows.push_back({fmt::to_string(point.n), fmt::to_string(point.k), describe_start(point)});
        if (is_denser) rows.back().push_back(fmt::format("{:.3g}", true_density(point)));
        for (const Parameter* rule : shown) rows.back().push_back(value_in_words(point.*rule->in_point));
        rows.back().insert(
            rows.back().end(),
            {std::string(name_of(point.until)), with_commas(tally.trials()), with_commas(tally.never),
             with_commas(tally.censored), mean_text(summary), interval_text(summary) + (summary.doubt ? "?" : no_mark),
             or_dash(summary.median), or_dash(summary.q90), or_dash(summary.q99)});
        if (bounded) rows.back().push_back(bound_text(point));
        if (controlled) {
            const Summary plain = summarise_plain(point, tally, results.confidence);
            rows.back().insert(rows.back().end(), {std::string(name_of(summary.estimator)),
                                                   to_interval_digits(plain.mean, plain), gain_text(summary)});
        }
        if (!in_order) rows.back().push_back(fmt::format("{}", number));
    }
    add_chosen_quantiles(rows, results);
    write_columns(with_labels(rows, table), write);
    if (has_doubts) write("\n? Doubtful: the interval was widened for rare trials that may not have been met.\n");
}

}  // namespace

void write_curves(const Results& results, const Sink& write) {
    const TableRows table = rows_of(results);
    for (std::size_t row = 0; row < table.points.size(); ++row) {
        const PointResult& result = results.points[table.points[row]];
        std::string labels;
        for (const auto& [name, text] : table.labels[row]) labels += label_text(fmt::format("; {} {}", name, text));
        const bool is_alone = results.points.size() == 1 && result.number == 0;
        write(fmt::format("{}point{}: {}; {} trial{}{}\n\n", row == 0 ? "" : "\n",
                          is_alone ? "" : fmt::format(" {}", result.number), point_text(result.point),
                          with_commas(result.tally.trials()), result.tally.trials() == 1 ? "" : "s", labels));
        Rows rows{{"observable", "track", "t", "mean", "se", interval_name(results)}};
        for (const Curve& curve : listed_curves_of(result.point, result.tally, results.confidence)) {
            const std::string track = curve.track ? fmt::to_string(curve.track.value_or(0)) : "";
            for (const Reading& reading : curve.readings) {
                rows.push_back({std::string(name_of(curve.observable)), track, fmt::to_string(reading.t)});
                std::ranges::move(cells_of(reading), std::back_inserter(rows.back()));
            }
        }
        write_columns(rows, write, 1);
    }
}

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

void write_table(const Results& results, const Sink& write) {
    write(fmt::format("ringmarch {}, stream {}, seed{} {}, backend {}, {:.2f} s\n\n", version(), stream_version,
                      results.seeds.size() == 1 ? "" : "s", fmt::join(results.seeds, " "), results.backend,
                      results.seconds));
    const bool is_one_row = results.points.size() == 1 && results.points.front().rows.size() <= 1;
    const auto write_times = is_one_row ? write_one_point : write_points;
    by_kind(kind_of(results), write_times, write_curves)(results, write);
    write(resolution_note(results));
}

}  // namespace ringmarch::detail
