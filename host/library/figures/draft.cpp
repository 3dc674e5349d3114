#include "figures/draft.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace ringmarch::detail {
namespace {

/// As few words as tell `some` from the rest of `all`: "p = 0" if those are just the points with it.
std::vector<std::string> names_of(const Selection& some, const Selection& all) {
    for (const Parameter* parameter : swept_parameters(all)) {
        const std::vector<double> values = values_of(*parameter, some);
        const auto has_one = [&](const PointResult* result) {
            return std::ranges::binary_search(values, swept_value(*parameter, result->point));
        };
        if (std::ranges::count_if(all, has_one) != std::ssize(some)) continue;
        std::vector<std::string> names;
        names.reserve(values.size());
        for (const double value : values) names.push_back(phrase_of(*parameter, value));
        return names;
    }
    const Labels labels(all, {});
    std::vector<std::string> names;
    for (const PointResult* result : some) names.push_back(labels.of(result->point));
    return names;
}

std::string first_of(const std::vector<std::string>& names, std::size_t most) {
    const auto shown = static_cast<std::ptrdiff_t>(std::min(most, names.size()));
    const std::string rest = names.size() > most ? fmt::format("; and {} more", names.size() - most) : "";
    return fmt::format("{}{}", fmt::join(names.begin(), names.begin() + shown, "; "), rest);
}

}  // namespace

void Draft::note(const std::string& words, std::string_view advice) {
    chart.notes.push_back({words, words + std::string(advice)});
}

void Draft::leave_out(const std::function<bool(const PointResult*)>& unfit, std::string_view reason,
                      std::string_view with) {
    constexpr std::size_t most_in_picture = 1;
    constexpr std::size_t most_told = 30;
    Selection left_out;
    std::ranges::copy_if(points, std::back_inserter(left_out), unfit);
    if (left_out.empty()) return;
    if (left_out.size() == points.size() && !options.keeps_all)
        throw InputError(fmt::format("nothing to plot: {}", reason));
    const std::vector<std::string> names = names_of(left_out, points);
    chart.notes.push_back({fmt::format("left out, {}: {}", reason, first_of(names, most_in_picture)),
                           fmt::format("left out, {}: {}", reason, first_of(names, most_told)),
                           fmt::format("{} point{} with {}", left_out.size(), left_out.size() == 1 ? "" : "s", with)});
    std::erase_if(points, unfit);
}

void Draft::keep_few(std::size_t most) {
    constexpr std::size_t shown = 6;
    if (points.size() <= most || options.keeps_all) return;
    const Selection all = std::exchange(points, {});
    for (std::size_t index = 0; index < shown; ++index) points.push_back(all[index * (all.size() - 1) / (shown - 1)]);
    note(fmt::format("showing {} of {} points", shown, all.size()), "; pick others with --where");
}

std::size_t Draft::clip_bands() {
    double least = INFINITY;
    std::size_t clipped = 0;
    for (const Series& series : chart.series) {
        for (const Mark& mark : series.marks) {
            least = std::fmin(least, mark.low > 0 ? mark.low : mark.y);
            if (mark.low <= 0) ++clipped;
        }
    }
    if (clipped > 0) chart.y.foot = std::pow(10, std::floor(std::log10(least / 2)));
    return clipped;
}

std::string Draft::interval_name() const { return fmt::format("{:.6g}% interval", 100 * confidence); }

bool wants_log_scale(const std::vector<double>& ascending) {
    if (ascending.size() < 3 || ascending.front() <= 0 || ascending.back() < 20 * ascending.front()) return false;
    const double middle = ascending[(ascending.size() - 1) / 2];
    const double by_steps = (middle - ascending.front()) / (ascending.back() - ascending.front());
    const double by_ratios = std::log(middle / ascending.front()) / std::log(ascending.back() / ascending.front());
    return std::abs(by_ratios - 0.5) < std::abs(by_steps - 0.5);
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
