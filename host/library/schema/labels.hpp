#pragma once

/// Which parameters vary among some points, and words for what they share and what sets each apart.

#include "schema/parameters.hpp"
#include "system/files.hpp"

namespace ringmarch::detail {

using Selection = std::vector<const PointResult*>;

inline constexpr int label_digits = 4;

/// "p = 0.1".
inline std::string phrase_of(const Parameter& parameter, double value) {
    return fmt::format("{} = {}", parameter.symbol(), value_in_words(value, label_digits));
}

/// The two with a comma between them, or the one that is not empty.
inline std::string joined(const std::string& first, const std::string& second) {
    return first + (first.empty() || second.empty() ? "" : ", ") + second;
}

/// Nothing for the locusts of a layout, which nobody chose by their number.
inline std::optional<double> swept_value(const Parameter& parameter, const Point& point) {
    if (&parameter == &locusts_parameter && std::holds_alternative<Layout>(point.start)) return std::nullopt;
    return parameter.at(point);
}

/// Ascending and distinct; empty unless every point has one.
inline std::vector<double> values_of(const Parameter& parameter, const Selection& points) {
    std::set<double> values;
    for (const PointResult* result : points) {
        const std::optional<double> value = swept_value(parameter, result->point);
        if (!value) return {};
        values.insert(*value);
    }
    return {values.begin(), values.end()};
}

/// Those with more than one value, the one with the most first.
inline std::vector<const Parameter*> swept_parameters(const Selection& points) {
    const auto count = [&](const Parameter* parameter) { return values_of(*parameter, points).size(); };
    std::vector<const Parameter*> swept;
    for (const Parameter& parameter : parameters) {
        if (count(&parameter) > 1) swept.push_back(&parameter);
    }
    std::ranges::stable_sort(swept, std::greater{}, count);
    return swept;
}

/// Words for some settings of all parameters but x.
struct Labels {
    std::string common;
    std::map<Point, std::string> own;  ///< What sets each apart.
};

inline Labels labels_of(const std::set<Point>& settings, const Parameter& x) {
    Labels labels;
    // A phrase that all share goes to `common`, unless it is the goal, which an axis names.
    const auto add = [&](const auto& phrase, bool is_told = true) {
        const std::string first = phrase(*settings.begin());
        const bool is_shared = std::ranges::all_of(settings, [&](const Point& one) { return phrase(one) == first; });
        if (is_shared && is_told) labels.common = joined(labels.common, first);
        for (const Point& one : settings) labels.own[one] = joined(labels.own[one], is_shared ? "" : phrase(one));
    };
    const auto add_value = [&](const Parameter& parameter) {
        const auto names = [&](const Point& one) { return is_shown(parameter, one); };
        if (&parameter != &x && std::ranges::any_of(settings, names))
            add([&](const Point& one) { return phrase_of(parameter, parameter.at(one).value_or(0)); });
    };
    add_value(length_parameter);
    add_value(tracks_parameter);
    add([&](const Point& one) -> std::string {
        if (&x == &locusts_parameter) return std::holds_alternative<TwoSegments>(one.start) ? "two segments" : "";
        if (const std::optional<double> density = density_of(one))
            return &x == &density_parameter ? "" : phrase_of(density_parameter, *density);
        // A long one would run off the picture. Its checksum tells it from others.
        const auto* layout = std::get_if<Layout>(&one.start);
        return layout != nullptr && layout->text.size() > 24
                   ? fmt::format("layout with CRC {}", checksum_of(layout->text))
                   : describe_start(one);
    });
    std::ranges::for_each(rule_parameters, add_value);
    add([](const Point& one) { return std::string(name_of(one.until)); }, false);
    return labels;
}

inline bool have_same_labels(const LabelledRows& one, const LabelledRows& other) {
    return std::ranges::equal(one, other, {}, &LabelledRows::value_type::second, &LabelledRows::value_type::second);
}

/// From the rows of each point. A point that has none gets one, after all the others.
inline TableRows in_table_order(std::span<const LabelledRows* const> points) {
    const RowLabels none;
    std::multimap<std::size_t, std::pair<std::size_t, const RowLabels*>> by_position;
    for (std::size_t point = 0; point < points.size(); ++point) {
        for (const auto& [position, labels] : *points[point]) by_position.insert({position, {point, &labels}});
        if (points[point]->empty()) by_position.insert({std::numeric_limits<std::size_t>::max(), {point, &none}});
    }
    TableRows rows;
    for (const auto& [position, row] : by_position) {
        rows.points.push_back(row.first);
        rows.labels.push_back(*row.second);
    }
    return rows;
}

/// In the order in which they first come. A store may hold the rows of several tables.
inline std::vector<std::string> label_names(const Results& results) {
    std::vector<std::string> names;
    std::set<std::string_view> seen;
    for (const PointResult& result : results.points) {
        // The rows of one point come from one table.
        if (result.rows.empty()) continue;
        for (const auto& [name, text] : result.rows.begin()->second) {
            if (seen.insert(name).second) names.push_back(name);
        }
    }
    return names;
}

/// The rows that every output of these results has, each with all those labels.
inline TableRows rows_of(const Results& results) {
    TableRows rows = in_table_order(mapped(results.points, [](const PointResult& one) { return &one.rows; }));
    const std::vector<std::string> names = label_names(results);
    for (RowLabels& labels : rows.labels) {
        std::map<std::string, std::string> texts(labels.begin(), labels.end());
        labels.clear();
        for (const std::string& name : names) labels.emplace_back(name, std::move(texts[name]));
    }
    return rows;
}

}  // namespace ringmarch::detail
