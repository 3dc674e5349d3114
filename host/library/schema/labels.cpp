#include "schema/labels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

#include "schema/kinds.hpp"
#include "system/files.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

std::string phrase_of(const Parameter& parameter, double value) {
    return fmt::format("{} = {}", parameter.symbol(), value_in_words(value, label_digits));
}

std::string joined(const std::string& first, const std::string& second) {
    return first + (first.empty() || second.empty() ? "" : ", ") + second;
}

std::optional<double> swept_value(const Parameter& parameter, const Point& point) {
    if (&parameter == &locusts_parameter && std::holds_alternative<Layout>(point.start)) return std::nullopt;
    return parameter.at(point);
}

std::vector<double> values_of(const Parameter& parameter, const Selection& points) {
    std::set<double> values;
    for (const PointResult* result : points) {
        const std::optional<double> value = swept_value(parameter, result->point);
        if (!value) return {};
        values.insert(*value);
    }
    return {values.begin(), values.end()};
}

std::vector<const Parameter*> swept_parameters(const Selection& points) {
    const auto count = [&](const Parameter* parameter) { return values_of(*parameter, points).size(); };
    std::vector<const Parameter*> swept;
    for (const Parameter& parameter : parameters) {
        if (count(&parameter) > 1) swept.push_back(&parameter);
    }
    std::ranges::stable_sort(swept, std::greater{}, count);
    return swept;
}

Labels::Labels(const Selection& points, std::vector<const Parameter*> axes)
    : first_(&points.front()->point),
      axes_(std::move(axes)),
      has_goals_(kind_of(points.front()->tally) == ExperimentKind::times) {
    for (const Parameter& rule : rule_parameters) {
        if (std::ranges::any_of(points, [&](const PointResult* one) { return is_shown(rule, one->point); }))
            rules_.push_back(&rule);
    }
    std::set<Point> but_for_limit;
    for (const PointResult* result : points) {
        Point point = result->point;
        point.max_steps = 0;
        shows_step_limit_ = (has_goals_ && !but_for_limit.insert(point).second) || shows_step_limit_;
    }
    const std::vector<std::string> first = phrases(*first_);
    varies_.resize(first.size());
    for (const PointResult* result : points) {
        const std::vector<std::string> own = phrases(result->point);
        for (std::size_t index = 0; index < first.size(); ++index)
            varies_[index] = varies_[index] || own[index] != first[index];
    }
}

std::vector<std::string> Labels::phrases(const Point& point) const {
    const auto on_axis = [&](const Parameter& parameter) { return std::ranges::count(axes_, &parameter) > 0; };
    const auto phrase = [&](const Parameter& parameter) {
        return on_axis(parameter) ? "" : phrase_of(parameter, parameter.at(point).value_or(0));
    };
    std::string start = density_of(point) ? phrase(density_parameter) : describe_start(point);
    // A long one would run off the picture. Its checksum tells it from others.
    if (const auto* layout = std::get_if<Layout>(&point.start); layout != nullptr && layout->text.size() > 24)
        start = fmt::format("layout with CRC {}", checksum_of(layout->text));
    if (on_axis(locusts_parameter)) start = std::holds_alternative<TwoSegments>(point.start) ? "two segments" : "";
    std::vector<std::string> all{phrase(length_parameter), phrase(tracks_parameter), start};
    for (const Parameter* rule : rules_) all.push_back(phrase(*rule));
    all.push_back(shows_step_limit_ ? fmt::format("limit {}", point.max_steps) : "");
    all.emplace_back(has_goals_ ? name_of(point.until) : "");
    return all;
}

std::string Labels::join(const Point& point, bool varying) const {
    std::vector<std::string> all = phrases(point);
    if (!varying) all.pop_back();  // A shared goal is named on the axis.
    std::vector<std::string> kept;
    for (std::size_t index = 0; index < all.size(); ++index) {
        if (varies_[index] == varying && !all[index].empty()) kept.push_back(all[index]);
    }
    return fmt::format("{}", fmt::join(kept, ", "));
}

bool have_same_labels(const LabelledRows& one, const LabelledRows& other) {
    return std::ranges::equal(one, other, {}, &LabelledRows::value_type::second, &LabelledRows::value_type::second);
}

TableRows in_table_order(std::span<const LabelledRows* const> points) {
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

std::vector<std::string> label_names(const Results& results) {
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

TableRows rows_of(const Results& results) {
    std::vector<const LabelledRows*> points;
    points.reserve(results.points.size());
    for (const PointResult& result : results.points) points.push_back(&result.rows);
    TableRows rows = in_table_order(points);
    const std::vector<std::string> names = label_names(results);
    for (RowLabels& labels : rows.labels) {
        std::map<std::string, std::string> texts(labels.begin(), labels.end());
        labels.clear();
        for (const std::string& name : names) labels.emplace_back(name, std::move(texts[name]));
    }
    return rows;
}

}  // namespace ringmarch::detail
