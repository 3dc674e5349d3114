// The scales of axes, and the cells of maps.

#include <algorithm>

#include "figures/draft.hpp"

namespace ringmarch::detail {

bool wants_log_scale(const std::vector<double>& ascending, double least_ratio) {
    if (ascending.size() < 3 || ascending.front() <= 0 || ascending.back() < least_ratio * ascending.front())
        return false;
    const std::size_t last = ascending.size() - 1;
    const std::size_t half = last / 2;
    const double middle = ascending[half];
    const double rank = static_cast<double>(half) / static_cast<double>(last);
    const double by_steps = (middle - ascending.front()) / (ascending.back() - ascending.front());
    const double by_ratios = std::log(middle / ascending.front()) / std::log(ascending.back() / ascending.front());
    return std::abs(by_ratios - rank) < std::abs(by_steps - rank);
}

double place_of(const Parameter& parameter, const Point& point) {
    return &parameter == &density_parameter ? true_density(point) : parameter.at(point).value_or(0);
}

Axis nominal_density_axis() { return {.name = "nominal density", .label = "Nominal density of locusts"}; }

Axis axis_for(const Parameter& parameter) {
    return {.name = std::string(parameter.field),
            .label = std::string(parameter.axis_label),
            .is_whole = parameter.is_whole};
}

Axis axis_over(const Parameter& parameter, const Selection& points) {
    Axis axis = axis_for(parameter);
    std::set<double> values;
    for (const PointResult* result : points) values.insert(place_of(parameter, result->point));
    axis.values.assign(values.begin(), values.end());
    return axis;
}

void scale_for_cells(Axis& axis, Scale scale) {
    // Cells of one size matter more than a plain axis does.
    constexpr double least_ratio = 3;
    const std::vector<double> positive(std::ranges::upper_bound(axis.values, 0.0), axis.values.end());
    const bool has_zero = positive.size() < axis.values.size();
    axis.is_log = !positive.empty() && is_log(scale, wants_log_scale(positive, has_zero ? line_ratio : least_ratio));
    if (!axis.is_log || !has_zero) return;
    const double step = positive.size() > 1 ? positive[1] / positive[0] : 10;
    // Far enough for a label of its own.
    const double gap = std::max(step, std::pow(positive.back() / positive.front(), 0.1));
    axis.zero_place = axis.values.front() = positive.front() / gap;
}

std::vector<double> cell_edges(const Axis& axis) {
    const std::vector<double>& ascending = axis.values;
    const bool log = axis.is_log;
    const double first = ascending.front();
    if (ascending.size() == 1) return {log ? first / 2 : first - 0.5, log ? first * 2 : first + 0.5};
    const auto between = [log](double from, double to, double share) {
        return log ? from * std::pow(to / from, share) : from + (to - from) * share;
    };
    std::vector<double> edges{between(first, ascending[1], -0.5)};
    for (std::size_t index = 1; index < ascending.size(); ++index)
        edges.push_back(between(ascending[index - 1], ascending[index], 0.5));
    edges.push_back(between(ascending[ascending.size() - 2], ascending.back(), 1.5));
    return edges;
}

}  // namespace ringmarch::detail
