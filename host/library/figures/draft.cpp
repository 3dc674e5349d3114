#include "figures/draft.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "text/wording.hpp"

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
    for (const auto* picked : spread_over(all, shown)) points.push_back(*picked);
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

std::string Draft::interval_name() const { return level_in_words(confidence) + " interval"; }

Axis Draft::place_along(const Parameter& x) {
    leave_out_without(x);
    // By default, only an axis without a 0 is logarithmic.
    if (options.x_scale == Scale::log)
        leave_out([&](const PointResult* result) { return x.at(result->point) == 0; }, off_log_axis, "x = 0");
    Axis axis = axis_over(x, points);
    axis.is_log = is_log(options.x_scale, wants_log_scale(axis.values));
    return axis;
}

void Draft::leave_out_without(const Parameter& axis) {
    const std::string lack = fmt::format("no {}", axis.field);
    leave_out([&](const PointResult* result) { return !axis.at(result->point); }, lack, lack);
    leave_out([&](const PointResult* result) { return axis.at(result->point) == INFINITY; }, "off the axis",
              fmt::format("an unlimited {}", axis.field));
}

}  // namespace ringmarch::detail
