#include "plots/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {
namespace {

using Value = std::optional<double>;

Value density_of(const Point& point) {
    const auto* density = std::get_if<Density>(&point.start);
    return density != nullptr ? Value(density->chance) : std::nullopt;
}

Value locusts_of(const Point& point) {
    return std::holds_alternative<Layout>(point.start) ? std::nullopt : fixed_locusts(point);
}

/// The twelve digits of a log range's points are too many for a label.
std::string shortened(double value) {
    const std::string exact = fmt::format("{}", value);
    return exact.size() > 12 ? fmt::format("{:.4g}", value) : exact;
}

constexpr auto parameters = std::to_array<Parameter>({
    {"n", "length", "Track length n (cells)", true, [](const Point& point) { return Value(point.n); }},
    {"k", "tracks", "Number of tracks k", true, [](const Point& point) { return Value(point.k); }},
    {"density", "density", "Density of locusts", false, density_of},
    {"m", "locusts", "Number of locusts m", true, locusts_of},
    {"q", "switching", "Switching probability q", false, [](const Point& point) { return Value(point.q); }},
    {"p", "erratic", "Erratic probability p", false, [](const Point& point) { return Value(point.p); }},
    {"r", "stall", "Stall probability r", false, [](const Point& point) { return Value(point.r); }},
});

}  // namespace

std::string Parameter::phrase(double at) const { return fmt::format("{} = {}", symbol, shortened(at)); }

const Parameter& parameter_named(std::string_view name) {
    std::vector<std::string_view> symbols;
    for (const Parameter& parameter : parameters) {
        if (name == parameter.symbol || name == parameter.option) return parameter;
        symbols.push_back(parameter.symbol);
    }
    throw InputError(fmt::format("the parameters are {}", fmt::join(symbols, ", ")));
}

std::vector<double> values_of(const Parameter& parameter, const Selection& points) {
    std::set<double> values;
    for (const PointResult* result : points) {
        const Value value = parameter.value(result->point);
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

bool wants_log_scale(const std::vector<double>& ascending) {
    if (ascending.size() < 3 || ascending.front() <= 0 || ascending.back() < 20 * ascending.front()) return false;
    const double middle = ascending[(ascending.size() - 1) / 2];
    const double by_steps = (middle - ascending.front()) / (ascending.back() - ascending.front());
    const double by_ratios = std::log(middle / ascending.front()) / std::log(ascending.back() / ascending.front());
    return std::abs(by_ratios - 0.5) < std::abs(by_steps - 0.5);
}

Labels::Labels(const Selection& points, std::vector<const Parameter*> axes)
    : first_(&points.front()->point), axes_(std::move(axes)), has_goals_(points.front()->tally.observed.at.empty()) {
    std::set<Point> but_for_limit;
    for (const PointResult* result : points) {
        Point point = result->point;
        point.max_steps = 0;
        shows_step_limit_ = !but_for_limit.insert(point).second || shows_step_limit_;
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
    const auto on_axis = [&](std::string_view symbol) {
        return std::ranges::find(axes_, symbol, &Parameter::symbol) != axes_.end();
    };
    const auto phrase = [&](std::string_view symbol, double value) {
        return on_axis(symbol) ? "" : parameter_named(symbol).phrase(value);
    };
    std::string start = describe_start(point);
    if (const Value density = density_of(point)) start = phrase("density", *density);
    if (on_axis("m")) start = std::holds_alternative<TwoSegments>(point.start) ? "two segments" : "";
    return {phrase("n", point.n),
            phrase("k", point.k),
            start,
            phrase("q", point.q),
            phrase("p", point.p),
            phrase("r", point.r),
            shows_step_limit_ ? fmt::format("limit {}", point.max_steps) : "",
            has_goals_ ? std::string(name_of(point.until)) : ""};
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

std::string goal_in_words(const Selection& points) {
    const Goal goal = points.front()->point.until;
    const bool shared =
        std::ranges::all_of(points, [&](const PointResult* result) { return result->point.until == goal; });
    return shared ? fmt::format("{} consensus", name_of(goal)) : "consensus";
}

}  // namespace ringmarch::detail
