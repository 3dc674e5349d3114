#include "figures/ticks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "figures/text_width.hpp"

namespace ringmarch::detail {
namespace {

constexpr double rounding = 1e-9;

/// "10⁻⁴" or "2×10⁻⁴".
std::string as_power(double value) {
    const int exponent = static_cast<int>(std::floor(std::log10(value) + rounding));
    const std::string factor = fmt::format("{:.8g}", value / std::pow(10, exponent));
    constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string text = (factor == "1" ? "" : factor + "×") + "10";
    for (const char symbol : std::to_string(exponent)) text += symbol == '-' ? "⁻" : raised.at(symbol - '0');
    return text;
}

std::vector<Tick> labelled(const std::vector<double>& values) {
    const bool are_short = values.empty() || (values.front() > 0.0009 && values.back() < 2e5);
    std::vector<Tick> ticks;
    ticks.reserve(values.size());
    for (const double value : values)
        ticks.push_back({value, are_short ? fmt::format("{:.8g}", value) : as_power(value)});
    return ticks;
}

}  // namespace

double round_step(double span, double most_steps) {
    const double least = span / std::max(most_steps, 1.0);
    const double power = std::pow(10, std::floor(std::log10(least)));
    for (const double factor : {1, 2, 5}) {
        if (factor * power >= least) return factor * power;
    }
    return 10 * power;
}

std::vector<Tick> log_ticks(double low, double high, TickRoom room) {
    if (!std::isfinite(low + high) || low <= 0 || low >= high) return {};
    const auto is_inside = [&](double value) {
        return value >= low * (1 - rounding) && value <= high * (1 + rounding);
    };
    const auto multiples = [&](const std::vector<double>& factors, int stride) {
        std::vector<double> values;
        for (int power = static_cast<int>(std::floor(std::log10(low))); power <= std::log10(high) + rounding; ++power) {
            for (const double factor : factors) {
                const double value = factor * std::pow(10, power);
                if (power % stride == 0 && is_inside(value)) values.push_back(value);
            }
        }
        return labelled(values);
    };
    const auto fit = [&](const std::vector<Tick>& ticks) {
        const auto collide = [&](const Tick& one, const Tick& next) {
            const double needed = room.is_level ? (text_width(one.label) + text_width(next.label)) / 2 + 0.8 : 1.4;
            return room.length * std::log(next.value / one.value) / std::log(high / low) < needed;
        };
        return std::ranges::adjacent_find(ticks, collide) == ticks.end();
    };
    std::vector<Tick> ticks = multiples({1}, 1);
    for (int stride = 2; !fit(ticks); ++stride) ticks = multiples({1}, stride);
    for (const std::vector<double>& factors : {std::vector<double>{1, 2, 5}, {1, 3}}) {
        if (std::vector<Tick> more = multiples(factors, 1); ticks.size() < 3 && fit(more)) ticks = std::move(more);
    }
    // Within a decade, even steps are near enough to even ratios.
    for (int steps = 6; ticks.size() < 3 && steps >= 2 && high < 10 * low; --steps) {
        const double step = round_step(high - low, steps);
        std::vector<double> values;
        for (int index = 0; index <= steps; ++index) values.push_back((std::ceil(low / step) + index) * step);
        std::erase_if(values, std::not_fn(is_inside));
        if (std::vector<Tick> even = labelled(values); even.size() > ticks.size() && fit(even)) ticks = std::move(even);
    }
    return ticks;
}

}  // namespace ringmarch::detail
