#include "formats/point_fields.hpp"

#include <limits>

#include "ringmarch/curves.hpp"
#include "ringmarch/theory.hpp"
#include "statistics/binning.hpp"
#include "store/codec.hpp"
#include "text/long_list.hpp"

namespace ringmarch::detail {
namespace {

/// Past 64 bits, which takes days of jumping at the smallest p, JSON readers would round it anyway.
Json steps_json(StepCount steps) {
    if (steps > std::numeric_limits<std::uint64_t>::max()) return static_cast<double>(steps);
    return static_cast<std::uint64_t>(steps);
}

template <class Whole>
Json part_of(const std::optional<Whole>& whole, double Whole::* part) {
    return whole ? Json(*whole.*part) : Json(nullptr);
}

}  // namespace

Json histogram_json(const Tally& tally) {
    LongList histogram;
    for (const Bin& bin : tally.histogram) histogram.add_text(fmt::format("[{},{}]", bin.steps, bin.count));
    return std::move(histogram).node();
}

std::string curve_text(const Curve& curve, std::initializer_list<std::string_view> statistics) {
    Json fields{{"observable", name_of(curve.observable)}, {"track", or_null(curve.track)}};
    for (const auto& [name, statistic] : reading_fields) {
        if (statistics.size() > 0 && std::ranges::count(statistics, name) == 0) continue;
        LongList values;
        for (const Reading& reading : curve.readings) values.add_text(or_null(reading.*statistic).dump());
        fields[name] = std::move(values).node();
    }
    return dump_with_lists(fields);
}

Json first_fields_of(const PointResult& result) {
    const Tally& tally = result.tally;
    const Summary& summary = result.summary;
    Json fields = paper_point_json(result.point);
    fields.update({{"trials", tally.trials()},
                   {"finished", tally.finished},
                   {"never", tally.never},
                   {"censored", tally.censored},
                   {"clockwise", tally.clockwise},
                   {"steps", steps_json(tally.steps)},
                   {"mean", or_null(summary.mean)},
                   {"stddev", or_null(summary.stddev)},
                   {"se", or_null(summary.se)},
                   {"ci_low", or_null(summary.ci_low)},
                   {"ci_high", or_null(summary.ci_high)},
                   {"median", or_null(summary.median)},
                   {"q90", or_null(summary.q90)},
                   {"q99", or_null(summary.q99)},
                   {"longest_trial", tally.longest ? Json(tally.longest->trial) : Json(nullptr)},
                   {"longest_seed", tally.longest ? Json(tally.longest->seed) : Json(nullptr)},
                   {"bound", or_null(paper_bound(result.point))},
                   {"seeds", result.seeds}});
    return fields;
}

Json later_fields_of(const PointResult& result) {
    const Summary& summary = result.summary;
    return {{"estimator", name_of(summary.estimator)},
            {"plain_mean", or_null(summary.plain_mean)},
            {"plain_se", or_null(summary.plain_se)},
            {"gain", or_null(summary.gain)},
            {"resolution", or_null(resolution_of(result.tally))},
            {"never_low", part_of(summary.never, &Interval::low)},
            {"never_high", part_of(summary.never, &Interval::high)},
            {"clockwise_low", part_of(summary.clockwise, &Interval::low)},
            {"clockwise_high", part_of(summary.clockwise, &Interval::high)},
            {"tail_rate", part_of(summary.tail, &Tail::rate)},
            {"tail_rate_se", part_of(summary.tail, &Tail::se)},
            {"mean_locusts", mean_locusts(result.point)},
            {"doubtful", summary.doubt ? Json(describe(*summary.doubt)) : Json(nullptr)}};
}

Json last_fields_of(const PointResult& result) {
    Json fields = added_point_json(result.point);
    fields.update(
        {{"finished_mean", or_null(result.summary.finished_mean)}, {"true_density", true_density(result.point)}});
    return fields;
}

Json observed_fields_of(const PointResult& result, double confidence) {
    Json fields = paper_point_json(result.point);
    fields.erase("until");
    fields.erase("max_steps");
    fields.update({{"trials", result.tally.trials()},
                   {"steps", steps_json(result.tally.steps)},
                   {"seeds", result.seeds},
                   {"t", nullptr},
                   {"curves", nullptr},
                   {"mean_locusts", mean_locusts(result.point)}});
    LongList steps;
    for (const std::uint64_t step : result.tally.observed.at) steps.add(step);
    fields["t"] = std::move(steps).node();
    LongList curves;
    for (const Curve& curve : listed_curves_of(result.point, result.tally, confidence))
        curves.add_text(curve_text(curve));
    fields["curves"] = std::move(curves).node();
    fields.update(added_point_json(result.point));
    fields["true_density"] = true_density(result.point);
    return fields;
}

}  // namespace ringmarch::detail
