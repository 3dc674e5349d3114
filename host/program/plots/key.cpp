#include "plots/key.hpp"

#include <algorithm>
#include <array>

#include "figures/text_width.hpp"

namespace ringmarch::detail {
namespace {

/// In shares of the frame.
struct Box {
    double left;
    double right;
    double bottom;
    double top;
};

/// Of a line between two marks, or of its band: where it is at the shares `from` and `to` of the way.
std::pair<double, double> span_of(const Reach& y, const Mark& one, const Mark& next, double from, double to) {
    std::pair<double, double> span{INFINITY, -INFINITY};
    for (const double Mark::* height : {&Mark::y, &Mark::low, &Mark::high}) {
        const auto share_of = [&](const Mark& mark) { return y.share_at(std::max(mark.*height, y.low)); };
        for (const double along : {from, to}) {
            const double share = std::lerp(share_of(one), share_of(next), along);
            span = {std::fmin(span.first, share), std::fmax(span.second, share)};
        }
    }
    return span;
}

bool crosses(const Box& box, const Chart& chart, const Reaches& reaches, const std::vector<Mark>& marks) {
    const bool is_law = chart.kind == ChartKind::histogram || chart.kind == ChartKind::survival;
    for (std::size_t index = 0; index < marks.size(); ++index) {
        const Mark& one = marks[index];
        const Mark& next = marks[std::min(index + 1, marks.size() - 1)];
        const double left = reaches.x.share_at(std::max(one.x, reaches.x.low));
        const double right = reaches.x.share_at(std::max(next.x, reaches.x.low));
        if (right < box.left || left > box.right) continue;
        const bool is_slope = !is_law && right > left;
        const auto along = [&](double x) { return std::clamp((x - left) / (right - left), 0.0, 1.0); };
        auto [bottom, top] =
            span_of(reaches.y, one, next, is_slope ? along(box.left) : 0, is_slope ? along(box.right) : 1);
        if (chart.kind == ChartKind::histogram) bottom = 0;
        if (bottom < box.top && top > box.bottom) return true;
    }
    return false;
}

bool is_free(const Box& box, const Chart& chart, const Reaches& reaches) {
    if (chart.level) {
        const double level = reaches.y.share_at(*chart.level);
        if (box.bottom < level && level < box.top) return false;
    }
    return std::ranges::none_of(chart.series, [&](const Series& series) {
        std::vector<Mark> bound;
        for (const Mark& mark : series.marks) {
            if (chart.shows_bound) bound.push_back({mark.x, mark.bound});
        }
        return crosses(box, chart, reaches, series.marks) || crosses(box, chart, reaches, series.band) ||
               crosses(box, chart, reaches, series.dots) || crosses(box, chart, reaches, bound);
    });
}

}  // namespace

KeyShape::KeyShape(const std::vector<std::string>& titles) : entries(titles.size()) {
    constexpr double sample_width = 4.6;
    double widest = 0;
    std::size_t longest = 0;
    for (const std::string& title : titles) {
        widest = std::max(widest, text_width(title));
        longest = std::max(longest, title.size());
    }
    column_width = sample_width + widest;
    spare_letters = widest / text_width("0") + 0.7 - static_cast<double>(longest);
}

std::size_t KeyShape::rows_within(double width) const {
    const auto columns = static_cast<std::size_t>(std::max(1.0, width / column_width));
    return (entries + columns - 1) / columns;
}

std::optional<std::string> free_place(const KeyShape& key, const Chart& chart, const Reaches& reaches, double width,
                                      double height) {
    struct Spot {
        const char* name;
        double across;
        double up;
    };
    constexpr auto places = std::to_array<Spot>({{"top right", 1, 1},
                                                 {"top left", 0, 1},
                                                 {"bottom right", 1, 0},
                                                 {"bottom left", 0, 0},
                                                 {"top center", 0.5, 1},
                                                 {"bottom center", 0.5, 0},
                                                 {"center right", 1, 0.5},
                                                 {"center left", 0, 0.5}});
    const double wide = (key.column_width + 1) / width;
    const double high = (KeyShape::row_height * static_cast<double>(key.entries) + 1) / height;
    const bool is_map = !chart.x.edges.empty();
    if (is_map || wide > 1 || high > 1) return std::nullopt;
    for (const auto& [name, across, up] : places) {
        const double left = across * (1 - wide);
        const double bottom = up * (1 - high);
        if (is_free({left, left + wide, bottom, bottom + high}, chart, reaches)) return name;
    }
    return std::nullopt;
}

}  // namespace ringmarch::detail
