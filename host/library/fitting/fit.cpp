#include "ringmarch/fit.hpp"

#include "fitting/cautions.hpp"
#include "fitting/comparisons.hpp"
#include "fitting/curve_model.hpp"
#include "fitting/gathering.hpp"
#include "model/require.hpp"
#include "schema/labels.hpp"

namespace ringmarch {
namespace detail {
namespace {

bool can_be_fitted(const Gathered& curve) { return distinct_values(curve.samples) >= fewest_fitted_points; }

std::vector<PointResult> stand_ins_for(const std::vector<Gathered>& curves, const Parameter& x) {
    std::vector<PointResult> stand_ins;
    for (const Gathered& curve : curves) {
        Point setting = setting_of(curve.fixed, x);
        // The pieces of one setting come together.
        if (stand_ins.empty() || stand_ins.back().point != setting)
            stand_ins.push_back({std::move(setting), {}, {}, {}});
    }
    return stand_ins;
}

Labels labels_of(const std::vector<PointResult>& stand_ins, const Parameter& x) {
    Selection selection;
    for (const PointResult& one : stand_ins) selection.push_back(&one);
    return {selection, {&x}};
}

std::string name_among(const Labels& labels, const Gathered& curve) {
    const bool is_whole = curve.rings == FittedCurve::Rings::all;
    const std::string side = (curve.is_above ? "above " : "below ") + std::string(curve.broken_at);
    return joined(joined(labels.of(curve.fixed), curve.broken_at.empty() ? "" : side),
                  is_whole ? "" : std::string(name_of(curve.rings)) + " n");
}

void add_values(FittedCurve& curve, const std::vector<double>& at) {
    for (const double x : at) {
        if (curve.covers(x)) curve.values.push_back(curve.value_at(x));
    }
    if (!at.empty() || !curve.smooth) return;
    for (const FittedPoint& point : curve.points) {
        if (curve.values.empty() || point.x > curve.values.back().x) curve.values.push_back(curve.value_at(point.x));
    }
}

}  // namespace
}  // namespace detail

Fit fit(const std::vector<std::reference_wrapper<const Results>>& stores, const FitOptions& options) {
    using namespace detail;
    const auto [x, gathered] = gather(stores, options);
    const std::vector<PointResult> stand_ins = stand_ins_for(gathered, x);
    const Labels labels = labels_of(stand_ins, x);
    Fit fitted{std::string(x.field), labels.common(), options.confidence.value_or(stores.front().get().confidence)};
    require_share("confidence", fitted.confidence);
    Cautions cautions(x);
    for (const Gathered& one : gathered) {
        if (!can_be_fitted(one)) {
            cautions.check_unfitted(one, name_among(labels, one));
            continue;
        }
        const TestedCurve tested = fit_log_curve(one.samples, x);
        FittedCurve& curve = fitted.curves.emplace_back(curve_from(one.samples, tested, fitted.confidence));
        curve.name = name_among(labels, one);
        curve.rings = one.rings;
        curve.left_out = one.left_out;
        add_values(curve, options.at);
        cautions.check_fitted(one, tested, curve);
    }
    if (fitted.curves.empty()) cautions.refuse();
    cautions.check_rings(fitted.curves);
    cautions.check_reach(fitted.curves, options.at);
    compare_curves(fitted, x, options.at);
    fitted.warnings = cautions.all();
    return fitted;
}

Fit fit(const Results& results, const FitOptions& options) { return fit({std::cref(results)}, options); }

}  // namespace ringmarch
