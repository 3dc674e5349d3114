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

bool has_untypical_mean(const PointResult& result) { return result.summary.mean && is_mostly_unfinished(result.tally); }
bool is_doubtful(const PointResult& result) { return result.summary.doubt.has_value(); }

/// A sign after some cells of a column, and its meaning under the table.
class Footnote {
  public:
    Footnote(const Results& results, bool (*applies)(const PointResult&), char sign, std::string_view meaning)
        : applies_(applies), is_used_(std::ranges::any_of(results.points, applies)), sign_(sign), meaning_(meaning) {}

    /// A space keeps the digits of the other cells in line.
    [[nodiscard]] std::string mark(const PointResult& result) const {
        return is_used_ ? std::string(1, applies_(result) ? sign_ : ' ') : "";
    }
    [[nodiscard]] std::string line() const { return is_used_ ? fmt::format("{} {}\n", sign_, meaning_) : ""; }

  private:
    bool (*applies_)(const PointResult&);
    bool is_used_;
    char sign_;
    std::string_view meaning_;
};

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

void write_points(const Results& results, const Sink& write) {
    const std::vector<PointResult>& points = results.points;
    const bool bounded =
        std::ranges::any_of(points, [](const PointResult& one) { return paper_bound(one.point).has_value(); });
    Rows rows{{"n", "k", "start"}};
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
    const bool in_order =
        std::ranges::equal(points, std::views::iota(std::size_t{0}, points.size()), {}, &PointResult::number);
    if (!in_order) rows.back().emplace_back("point");
    const Footnote untypical(results, has_untypical_mean, '*',
                             "Not typical: most trials did not finish, and the mean is over the few that did.");
    const Footnote doubtful(results, is_doubtful, '?',
                            "Doubtful: the interval was widened for rare trials that may not have been met.");
    for (const PointResult& result : points) {
        const auto& [point, tally, summary, seeds, missing, number] = result;
        rows.push_back({fmt::to_string(point.n), fmt::to_string(point.k), describe_start(point)});
        for (const Parameter* rule : shown) rows.back().push_back(fmt::to_string(point.*rule->in_point));
        rows.back().insert(rows.back().end(), {std::string(name_of(point.until)), with_commas(tally.trials()),
                                               with_commas(tally.never), with_commas(tally.censored),
                                               to_interval_digits(summary.mean, summary) + untypical.mark(result),
                                               interval_text(summary) + doubtful.mark(result), or_dash(summary.median),
                                               or_dash(summary.q90), or_dash(summary.q99)});
        if (bounded) rows.back().push_back(bound_text(point));
        if (controlled) {
            const Summary plain = summarise_plain(point, tally, results.confidence);
            rows.back().insert(rows.back().end(), {std::string(name_of(summary.estimator)),
                                                   to_interval_digits(plain.mean, plain), gain_text(summary)});
        }
        if (!in_order) rows.back().push_back(fmt::format("{}", number));
    }
    add_chosen_quantiles(rows, results);
    write_columns(rows, write);
    if (const std::string notes = untypical.line() + doubtful.line(); !notes.empty()) write("\n" + notes);
}

}  // namespace

void write_table(const Results& results, const Sink& write) {
    write(fmt::format("ringmarch {}, stream {}, seed{} {}, backend {}, {:.2f} s\n\n", version(), stream_version,
                      results.seeds.size() == 1 ? "" : "s", fmt::join(results.seeds, " "), results.backend,
                      results.seconds));
    const auto write_times = results.points.size() == 1 ? write_one_point : write_points;
    by_kind(kind_of(results), write_times, write_curves)(results, write);
    write(resolution_note(results));
}

}  // namespace ringmarch::detail
