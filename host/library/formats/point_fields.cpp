#include "formats/point_fields.hpp"

#include <limits>

#include "ringmarch/curves.hpp"
#include "ringmarch/theory.hpp"
#include "statistics/binning.hpp"
#include "store/codec.hpp"

namespace ringmarch::detail {
namespace {

/// Past 64 bits, which takes days of jumping at the smallest p, JSON readers would round it anyway.
Json steps_json(StepCount steps) {
    if (steps > std::numeric_limits<std::uint64_t>::max()) return static_cast<double>(steps);
    return static_cast<std::uint64_t>(steps);
}

Json curve_json(const Curve& curve) {
    Json fields{{"observable", name_of(curve.observable)}, {"track", or_null(curve.track)}};
    for (const auto& [name, statistic] : reading_fields) {
        Json& values = fields[name] = Json::array();
        for (const Reading& reading : curve.readings) values.push_back(or_null(reading.*statistic));
    }
    return fields;
}

}  // namespace

Json first_fields_of(const PointResult& result) {
    const Tally& tally = result.tally;
    const Summary& summary = result.summary;
    Json fields = point_json(result.point);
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
            {"resolution", or_null(resolution_of(result.tally))}};
}

Json observed_fields_of(const PointResult& result, double confidence) {
    Json fields = point_json(result.point);
    fields.erase("until");
    fields.erase("max_steps");
    fields.update({{"trials", result.tally.trials()},
                   {"steps", steps_json(result.tally.steps)},
                   {"seeds", result.seeds},
                   {"t", result.tally.observed.at}});
    Json& curves = fields["curves"] = Json::array();
    for (const Curve& curve : curves_of(result.point, result.tally, confidence)) curves.push_back(curve_json(curve));
    return fields;
}

}  // namespace ringmarch::detail
