#include "schema/labels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "schema/experiment_kind.hpp"
#include "system/checksum.hpp"
#include "text/wording.hpp"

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

}  // namespace ringmarch::detail
