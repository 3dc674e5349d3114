#include "figures/lines.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <numeric>

namespace ringmarch::detail {
namespace {

/// A key this long is the last resort, for lines that differ in no one number.
constexpr std::size_t longest_key = 12;
constexpr std::size_t fewest_shades = 3;
/// The dashes that a reader can still follow among many colours.
constexpr std::size_t most_shaded_styles = 4;

std::vector<double> distinct_values(const Facet& facet) {
    const std::set<double> values(facet.values.begin(), facet.values.end());
    return {values.begin(), values.end()};
}

std::vector<std::size_t> ascending_lines(const Selection& owners, const Parameter* x,
                                         const std::vector<Facet>& others) {
    std::vector<std::vector<std::optional<double>>> keys(owners.size());
    for (std::size_t line = 0; line < owners.size(); ++line) {
        for (const Parameter& parameter : parameters) {
            if (&parameter != x) keys[line].push_back(swept_value(parameter, owners[line]->point));
        }
        for (const Facet& facet : others) keys[line].emplace_back(facet.values[line]);
    }
    std::vector<std::size_t> lines(owners.size());
    std::iota(lines.begin(), lines.end(), 0);
    std::ranges::stable_sort(lines, {}, [&](std::size_t line) -> const auto& { return keys[line]; });
    return lines;
}

struct Shading {
    Facet facet;
    const Parameter* parameter = nullptr;  ///< If that is what it is.
    std::vector<std::string> rest{};       ///< The names of the other facets that vary.
};

/// By the facet with the most values.
Shading best_shading(const Selection& owners, const Parameter* x, const std::vector<Facet>& others) {
    std::vector<Shading> candidates;
    for (const Parameter* parameter : swept_parameters(owners)) {
        if (parameter == x || std::isinf(values_of(*parameter, owners).back())) continue;
        Facet facet{axis_for(*parameter)};
        for (const PointResult* owner : owners) facet.values.push_back(parameter->at(owner->point).value_or(0));
        candidates.push_back({std::move(facet), parameter});
    }
    for (const Facet& facet : others) candidates.push_back({facet});
    if (candidates.empty()) return {};
    const auto best =
        std::ranges::max_element(candidates, {}, [](const Shading& one) { return distinct_values(one.facet).size(); });
    for (const Shading& other : candidates) {
        if (&other != &*best) best->rest.push_back(other.facet.axis.name);
    }
    return *best;
}

/// Returns false, and changes nothing, if names would serve better.
bool shade(Draft& draft, const Selection& owners, const Parameter* x, const std::vector<Facet>& others,
           const std::vector<std::size_t>& order) {
    const Shading shading = best_shading(owners, x, others);
    const std::vector<double> values = distinct_values(shading.facet);
    if (values.size() < fewest_shades) return false;
    const Labels labels(draft.points, {x, shading.parameter});
    std::map<std::string, std::size_t> styles;
    std::vector<std::string> style_names;
    std::vector<std::size_t> style_of(owners.size());
    for (const std::size_t line : order) {
        std::string name = labels.of(owners[line]->point);
        for (const Facet& facet : others) {
            if (facet.axis.name != shading.facet.axis.name) name = joined(name, facet.phrase_at(line));
        }
        const auto [style, is_new] = styles.emplace(name, styles.size());
        if (is_new) style_names.push_back(name);
        style_of[line] = style->second;
    }
    Chart& chart = draft.chart;
    const bool has_styles = styles.size() <= most_shaded_styles;
    if (!has_styles) {
        const std::string rest = shading.rest.empty() ? "more" : fmt::to_string(fmt::join(shading.rest, ", "));
        chart.notes.push_back({fmt::format("also varied, and not shown: {}", rest)});
    } else if (styles.size() > 1) {
        chart.style_names = std::move(style_names);
    }
    chart.colour = shading.facet.axis;
    chart.colour.values = values;
    scale_for_cells(chart.colour, Scale::automatic);
    for (std::size_t line = 0; line < owners.size(); ++line) {
        chart.series[line].style = has_styles ? style_of[line] : 0;
        chart.series[line].shade = place_on(chart.colour, shading.facet.values[line]);
    }
    chart.names_series = false;
    return true;
}

}  // namespace

bool Facet::varies() const { return std::ranges::adjacent_find(values, std::not_equal_to{}) != values.end(); }

std::string Facet::phrase_at(std::size_t line) const { return fmt::format("{} = {}", axis.name, values[line]); }

void name_lines(std::vector<Series>& lines, const Labels& labels, const Selection& owners,
                const std::vector<Facet>& others) {
    for (std::size_t index = 0; index < lines.size(); ++index) {
        Series& line = lines[index];
        line.name = labels.of(owners[index]->point);
        for (const Facet& facet : others) line.name = joined(line.name, facet.phrase_at(index));
        line.label = line.name.empty() ? "mean" : line.name;
    }
}

void tell_apart(Draft& draft, const Selection& owners, const Parameter* x, const std::vector<Facet>& others) {
    Chart& chart = draft.chart;
    const std::vector<std::size_t> order = ascending_lines(owners, x, others);
    if (order.size() <= most_named_lines || !shade(draft, owners, x, others, order)) {
        for (std::size_t place = 0; place < order.size(); ++place) chart.series[order[place]].style = place;
        chart.names_series = order.size() <= longest_key;
        if (!chart.names_series)
            draft.note(fmt::format("{} lines are too many to name", order.size()), "; pick some with --where");
    }
    std::vector<Series> ascending;
    ascending.reserve(order.size());
    for (const std::size_t line : order) ascending.push_back(std::move(chart.series[line]));
    chart.series = std::move(ascending);
}

}  // namespace ringmarch::detail
