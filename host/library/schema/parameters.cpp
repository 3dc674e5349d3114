#include "schema/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ringmarch/error.hpp"
#include "schema/kinds.hpp"
#include "text/numbers.hpp"

namespace ringmarch::detail {

std::vector<double> Parameter::parse_values(std::string_view text) const {
    if (can_be_unlimited()) return parse_list(text, {.are_whole = true, .admits_infinity = true});
    if (!is_whole) return parse_real_sweep(text);
    const std::vector<int> wholes = parse_whole_sweep(text);
    return {wholes.begin(), wholes.end()};
}

void Parameter::require_valid(double value) const {
    if (is_whole && value != std::floor(value))
        throw ParameterError({std::string(key), fmt::to_string(value)}, "must be a whole number, or inf");
    const auto& [low, high, excludes_low, excludes_high] = range;
    if ((excludes_low ? value > low : value >= low) && (excludes_high ? value < high : value <= high)) return;
    std::string rule = fmt::format("must be {} {}", excludes_low ? "above" : "at least", low);
    if (std::isfinite(high)) {
        rule = excludes_low || excludes_high
                   ? fmt::format("{} and {} {}", rule, excludes_high ? "below" : "at most", high)
                   : fmt::format("must be between {} and {}", low, high);
    }
    throw ParameterError({std::string(key), fmt::to_string(value)}, rule);
}

std::optional<double> density_of(const Point& point) {
    const auto* density = std::get_if<Density>(&point.start);
    return density != nullptr ? std::optional(density->chance) : std::nullopt;
}

Point with_value(const Parameter& parameter, Point point, double value) {
    const auto count = static_cast<int>(value);
    if (&parameter == &length_parameter) point.n = count;
    if (&parameter == &tracks_parameter) point.k = count;
    if (&parameter == &density_parameter || &parameter == &locusts_parameter) {
        point.start = match_start(
            point.start, [&](const Density&) -> Start { return Density{value}; },
            [&](const Locusts&) -> Start { return Locusts{count}; },
            [&](const TwoSegments&) -> Start { return TwoSegments{count}; },
            [](const Layout& layout) -> Start { return layout; });
    }
    if (parameter.in_point != nullptr) point.*parameter.in_point = value;
    return point;
}

const Parameter& parameter_named(std::string_view name) {
    std::vector<std::string_view> symbols;
    for (const Parameter& parameter : parameters) {
        if (name == parameter.symbol() || name == parameter.key || name == parameter.field) return parameter;
        symbols.push_back(parameter.symbol());
    }
    throw InputError(fmt::format("the parameters are {}", fmt::join(symbols, ", ")));
}

}  // namespace ringmarch::detail
