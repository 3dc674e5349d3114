#include "schema/rows.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <set>
#include <utility>

namespace ringmarch::detail {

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
