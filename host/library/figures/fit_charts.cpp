#include "figures/fit_charts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "figures/draft.hpp"
#include "fitting/band.hpp"
#include "fitting/comparisons.hpp"
#include "fitting/curve_model.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::size_t most_fitted_lines = 12;
constexpr std::size_t most_dots_a_line = 3000;
/// More bars than these would hide the curves.
constexpr std::size_t most_bars = 100;
/// Of the half-width of an exponent's band, past which its line is not drawn.
constexpr double loosest_exponent = 0.5;

/// Close enough for a smooth line on either scale.
std::vector<double> places_on(const FittedCurve& curve) {
    constexpr int fewest_terms = 24;
    std::vector<double> places;
    if (!curve.smooth) return places;
    for (const double u : nodes_for(std::max(curve.degree, fewest_terms)))
        places.push_back(curve.model->curve.coordinate.x_of(u));
    return places;
}

/// Where the band says next to nothing, the line is an accident of the polynomial, and is not drawn.
double unless_loose(double y, const auto& value) { return is_loose(value.band_low, value.band_high) ? NAN : y; }

/// The y axis shows all the dots, and the lines where they are well known. In a gap of the sweep a band can be vast.
void set_limits(Chart& chart) {
    const auto height_of = [&](double y) { return chart.y.is_log ? std::log(y) : y; };
    const auto width_of = [&](const Mark& mark) { return height_of(mark.high) - height_of(mark.low); };
    double low = INFINITY;
    double high = -INFINITY;
    const auto show = [&](double y) {
        if (!std::isfinite(height_of(y))) return;
        low = std::min(low, height_of(y));
        high = std::max(high, height_of(y));
    };
    if (chart.level) show(*chart.level);
    for (const Series& line : chart.series) {
        for (const Mark& dot : line.dots) std::ranges::for_each(std::array{dot.y, dot.low, dot.high}, show);
        std::vector<Mark> marks = line.marks;
        std::erase_if(marks, [&](const Mark& mark) { return std::isnan(mark.y) || std::isnan(width_of(mark)); });
        if (marks.empty()) continue;
        const auto middle = marks.begin() + std::ssize(marks) / 2;
        std::ranges::nth_element(marks, middle, {}, width_of);
        const double usual = width_of(*middle);
        for (const Mark& mark : marks) {
            constexpr double widest_shown = 4;
            constexpr double widest_followed = 40;
            if (width_of(mark) <= widest_shown * usual) std::ranges::for_each(std::array{mark.low, mark.high}, show);
            if (line.dots.empty() && width_of(mark) <= std::min(widest_followed * usual, 0.5)) show(mark.y);
        }
    }
    const double margin = high > low ? 0.05 * (high - low) : 1;
    const auto value_of = [&](double height) { return chart.y.is_log ? std::exp(height) : height; };
    chart.y.values = {value_of(low - margin), value_of(high + margin)};
    for (Series& line : chart.series) {
        for (Mark& mark : line.marks) {
            for (double* y : {&mark.y, &mark.low, &mark.high})
                *y = std::clamp(*y, value_of(low - 2 * margin), value_of(high + 2 * margin));
        }
    }
}

class FitCharts {
  public:
    FitCharts(const Fit& fitted, const ChartOptions& options) : fitted_(fitted), options_(options) {
        const bool are_many = fitted.curves.size() > most_fitted_lines;
        curves_ = spread_over(fitted.curves, are_many ? most_named_lines : most_fitted_lines);
        for (const FittedCurve* curve : curves_) {
            goals_.insert(curve->fixed.until);
            dots_ += curve->points.size();
        }
        x_ = axis_for(parameter_named(fitted.x));
        x_.values = {std::ranges::min(curves_, {}, &FittedCurve::x_low)->x_low,
                     std::ranges::max(curves_, {}, &FittedCurve::x_high)->x_high};
        if (options.x_scale == Scale::log && x_.values.front() == 0)
            throw ParameterError({"x_scale", "log"}, "the curve starts at 0");
        // The fit is in the logarithm, even where the steps are even.
        x_.is_log =
            is_log(options.x_scale, x_.values.front() > 0 && x_.values.back() >= line_ratio * x_.values.front());
    }

    [[nodiscard]] Chart means() const {
        Chart chart = frame(fitted_.title, "mean T", "Mean steps to " + goal_in_words(goals_));
        chart.names_series = true;
        chart.band_label = band_name();
        double least = INFINITY;
        double most = 0;
        for (std::size_t index = 0; index < curves_.size(); ++index) {
            const FittedCurve& curve = *curves_[index];
            Series& line = chart.series[index];
            for (const double x : places_on(curve)) {
                const FitValue value = value_on(*curve.model, x);
                line.marks.push_back({x, curve.model->is_held_at(x) ? unless_loose(value.mean, value) : NAN,
                                      value.band_low, value.band_high});
            }
            for (const FittedPoint* point : spread_over(curve.points, most_dots_a_line)) {
                const double reach = dots_ <= most_bars ? curve.model->interval_factor * point->se : NAN;
                line.dots.push_back({point->x, point->mean, point->mean - reach, point->mean + reach});
                least = std::min(least, point->mean);
                most = std::max(most, point->mean);
            }
            for (const Turn& turn : curve.turns) line.places.push_back({turn.x, turn.mean, turn.x_low, turn.x_high});
        }
        chart.places_label = "turning point";
        chart.y.is_log = is_log(options_.y_scale, least > 0 && most > 5 * least);
        add_notes(chart);
        return chart;
    }

    [[nodiscard]] Chart exponents() const {
        const std::string name =
            fmt::format("d ln(mean) / d ln({})",
                        fitted_.x == density_parameter.field ? "nominal" : parameter_named(fitted_.x).symbol());
        Chart chart = frame("Local exponent", name, name);
        chart.level = 0;
        chart.band_label = band_name();
        for (std::size_t index = 0; index < curves_.size(); ++index) {
            const FittedCurve& curve = *curves_[index];
            const double factor = slope_band(curve.model->curve, fitted_.confidence).factor();
            for (const double x : places_on(curve)) {
                const FitValue value = value_on(*curve.model, x);
                const double reach = factor * value.exponent_se;
                const double shown = reach > loosest_exponent || !curve.model->is_held_at(x) ? NAN : value.exponent;
                chart.series[index].marks.push_back({x, shown, value.exponent - reach, value.exponent + reach});
            }
        }
        return chart;
    }

    [[nodiscard]] Chart residuals() const {
        Chart chart = frame("Residuals", "point less curve, in se", "Point less curve (standard errors)");
        chart.level = 0;
        for (std::size_t index = 0; index < curves_.size(); ++index) {
            for (const FittedPoint* point : spread_over(curves_[index]->points, most_dots_a_line))
                chart.series[index].dots.push_back({point->x, point->residual});
        }
        return chart;
    }

    [[nodiscard]] Chart ratio() const {
        const FittedCurve& first = fitted_.curves.front();
        const FittedCurve& second = fitted_.curves.back();
        Chart chart = frame(fmt::format("{} over {}", first.name, second.name), "ratio", "Ratio of the means");
        chart.level = 1;
        chart.band_label = band_name();
        chart.places_label = "crossing";
        chart.series = {{.style = most_named_lines}};  // Solid, and in a colour that neither curve has.
        Series& line = chart.series.front();
        std::vector<double> places = places_on(first);
        for (double& x : places) x = std::clamp(x, second.x_low, second.x_high);
        double least = INFINITY;
        double most = 0;
        for (const RatioValue& value : ratios_at(first, second, places, fitted_.confidence)) {
            line.marks.push_back({value.x, unless_loose(value.ratio, value), value.band_low, value.band_high});
            least = std::fmin(least, line.marks.back().y);
            most = std::fmax(most, line.marks.back().y);
        }
        for (const Crossing& one : fitted_.crossings) line.places.push_back({one.x, 1, one.x_low, one.x_high});
        chart.y.is_log = most > 5 * least;
        return chart;
    }

    /// Moves all that a chart shows from nominal densities to the true ones. A ratio has those only if the rings agree.
    void place_at_true_density(Chart& chart) const {
        const bool is_ratio = chart.series.size() != curves_.size();
        if (is_ratio && curves_.front()->fixed.n != curves_.back()->fixed.n) {
            const Axis nominal = nominal_density_axis();
            std::tie(chart.x.name, chart.x.label) = std::tie(nominal.name, nominal.label);
            return;
        }
        std::set<double> ends;
        for (std::size_t index = 0; index < chart.series.size(); ++index) {
            const FittedCurve& curve = *curves_[index];
            const auto place = [&](double x) { return true_density(with_value(density_parameter, curve.fixed, x)); };
            Series& line = chart.series[index];
            for (std::vector<Mark>* marks : {&line.marks, &line.dots, &line.places}) {
                for (Mark& mark : *marks) mark.x = place(mark.x);
            }
            for (Mark& mark : line.places) std::tie(mark.low, mark.high) = std::pair(place(mark.low), place(mark.high));
            ends.insert({place(curve.x_low), place(curve.x_high)});
        }
        chart.x.values = {*ends.begin(), *ends.rbegin()};
    }

  private:
    [[nodiscard]] Chart frame(std::string title, std::string name, std::string label) const {
        Chart chart{ChartKind::fit, std::move(title), x_, {std::move(name), std::move(label)}};
        chart.names_series = false;
        for (const FittedCurve* curve : curves_) {
            const std::string words = joined(curve->name, curve->smooth ? "" : "not smooth");
            chart.series.push_back(
                {.name = words, .label = words.empty() ? "fit" : words, .style = chart.series.size()});
        }
        return chart;
    }

    [[nodiscard]] std::string band_name() const { return level_in_words(fitted_.confidence) + " band"; }

    void add_notes(Chart& chart) const {
        if (curves_.size() < fitted_.curves.size()) {
            const std::string words = fmt::format("showing {} of {} curves", curves_.size(), fitted_.curves.size());
            chart.notes.push_back({words, words + "; pick others with --where"});
        }
        std::size_t left_out = 0;
        bool is_thinned = false;
        for (const FittedCurve* curve : curves_) {
            left_out += curve->left_out.size();
            is_thinned = is_thinned || curve->points.size() > most_dots_a_line;
        }
        if (left_out > 0)
            chart.notes.push_back({fmt::format("{} point{} left out of the fit", left_out, left_out == 1 ? "" : "s")});
        if (is_thinned) chart.notes.push_back({fmt::format("showing {} points of each curve", most_dots_a_line)});
        for (const Warning& warning : fitted_.warnings) {
            if (warning.kind == Warning::Kind::never) chart.notes.push_back({"over the finished trials only"});
            if (warning.kind == Warning::Kind::not_smooth)
                chart.notes.push_back({"no line where a curve is not smooth"});
        }
    }

    const Fit& fitted_;
    const ChartOptions& options_;
    std::vector<const FittedCurve*> curves_;
    std::set<Goal> goals_;
    std::size_t dots_ = 0;
    Axis x_;
};

}  // namespace

std::vector<Chart> charts_of(const Fit& fitted, const ChartOptions& options) {
    const FitCharts maker(fitted, options);
    std::vector<Chart> charts{maker.means(), maker.exponents(), maker.residuals()};
    if (fitted.curves.size() == 2 && fitted.ratios.size() == 1) charts.push_back(maker.ratio());
    for (Chart& chart : charts) {
        set_limits(chart);
        if (fitted.x == density_parameter.field) maker.place_at_true_density(chart);
    }
    return charts;
}

}  // namespace ringmarch::detail
