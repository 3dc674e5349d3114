#include "tables/results_table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <ranges>

#include "ringmarch/formats.hpp"
#include "ringmarch/theory.hpp"
#include "ringmarch/version.hpp"
#include "schema/experiment_kind.hpp"
#include "schema/parameters.hpp"
#include "schema/rows.hpp"
#include "tables/columns.hpp"
#include "tables/curves_table.hpp"
#include "tables/point_table.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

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
