#include "schema/parameters.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ringmarch/error.hpp"

namespace ringmarch::detail {

void Parameter::require_valid(double value) const {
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

const Parameter& parameter_named(std::string_view name) {
    std::vector<std::string_view> symbols;
    for (const Parameter& parameter : parameters) {
        if (name == parameter.symbol() || name == parameter.key || name == parameter.field) return parameter;
        symbols.push_back(parameter.symbol());
    }
    throw InputError(fmt::format("the parameters are {}", fmt::join(symbols, ", ")));
}

}  // namespace ringmarch::detail
