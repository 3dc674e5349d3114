#pragma once

/// The model's parameters, listed once. Sweeps, checks, flags, configs, help, JSON, CSV, the store, the stream's key,
/// tables, plots and Python all loop over this table. CONTRIBUTING.md shows how to add a row.

#include "schema/kinds.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

struct Range {
    double low = 0;
    double high = 1;
    bool excludes_low = false;
    bool excludes_high = false;
};

struct Parameter {
    std::string_view key;     ///< In a config, and as a flag.
    std::string_view letter;  ///< The short form of both, if there is one.
    std::string_view field;   ///< In JSON, CSV and DataFrames.
    std::string_view help;
    std::string_view axis_label;
    Range range{};
    bool is_whole = false;
    /// Where a parameter of the rules is kept. Its default is that of a `Point`.
    double Point::* in_point = nullptr;
    std::vector<double> Sweep::* in_sweep = nullptr;
    /// For one of the arena or the start instead.
    std::optional<double> (*read)(const Point&) = nullptr;

    [[nodiscard]] constexpr std::string_view symbol() const { return letter.empty() ? key : letter; }
    /// Nothing for a kind of start that has no such number.
    [[nodiscard]] std::optional<double> at(const Point& point) const {
        return read != nullptr ? read(point) : point.*in_point;
    }
    [[nodiscard]] bool is_default_at(const Point& point) const { return at(point) == at(Point{}); }
    /// Whether `inf` is among its values.
    [[nodiscard]] bool can_be_unlimited() const { return at(Point{}) == INFINITY; }

    /// A list of numbers and ranges. Throws `InputError`.
    [[nodiscard]] std::vector<double> parse_values(std::string_view text) const {
        if (can_be_unlimited()) return parse_list(text, {.are_whole = true, .admits_infinity = true});
        if (!is_whole) return parse_real_sweep(text);
        const std::vector<int> wholes = parse_whole_sweep(text);
        return {wholes.begin(), wholes.end()};
    }

    /// Throws `ParameterError` for a value outside the range.
    void require_valid(double value) const {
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
};

inline std::optional<double> density_of(const Point& point) {
    const auto* density = std::get_if<Density>(&point.start);
    return density != nullptr ? std::optional(density->chance) : std::nullopt;
}

/// In the order of a sweep's loops. A new one goes last.
inline constexpr auto parameters = std::to_array<Parameter>({
    {.key = "length",
     .letter = "n",
     .field = "n",
     .help = "Cells on a track",
     .axis_label = "Track length n (cells)",
     .range = {1, INFINITY},
     .is_whole = true,
     .read = [](const Point& point) -> std::optional<double> { return point.n; }},
    {.key = "tracks",
     .letter = "k",
     .field = "k",
     .help = "Tracks",
     .axis_label = "Number of tracks k",
     .range = {1, INFINITY},
     .is_whole = true,
     .read = [](const Point& point) -> std::optional<double> { return point.k; }},
    {.key = "density",
     .letter = "",
     .field = "density",
     .help = "Start: each cell is occupied with this chance",
     .axis_label = "Density of locusts",
     .range = {.excludes_low = true},
     .read = density_of},
    {.key = "locusts",
     .letter = "m",
     .field = "locusts",
     .help = "Start: this many locusts on uniform cells",
     .axis_label = "Number of locusts m",
     .range = {0, INFINITY},
     .is_whole = true,
     .read = [](const Point& point) -> std::optional<double> { return fixed_locusts(point); }},
    {.key = "switching",
     .letter = "q",
     .field = "q",
     .help = "Chance of taking a rational switch",
     .axis_label = "Switching probability q",
     .in_point = &Point::q,
     .in_sweep = &Sweep::q},
    {.key = "erratic",
     .letter = "p",
     .field = "p",
     .help = "Chance of being erratic, per locust and step",
     .axis_label = "Erratic probability p",
     .in_point = &Point::p,
     .in_sweep = &Sweep::p},
    {.key = "stall",
     .letter = "r",
     .field = "r",
     .help = "Chance of stalling, per locust and step",
     .axis_label = "Stall probability r",
     .range = {.excludes_high = true},
     .in_point = &Point::r,
     .in_sweep = &Sweep::r},
    {.key = "start_clockwise",
     .letter = "",
     .field = "start_clockwise",
     .help = "Chance that a locust of a random start is clockwise",
     .axis_label = "Chance of starting clockwise",
     .in_point = &Point::start_clockwise,
     .in_sweep = &Sweep::start_clockwise},
    {.key = "clockwise_wins",
     .letter = "",
     .field = "clockwise_wins",
     .help = "Chance that a conflict ends clockwise",
     .axis_label = "Chance that a conflict ends clockwise",
     .in_point = &Point::clockwise_wins,
     .in_sweep = &Sweep::clockwise_wins},
    {.key = "backing",
     .letter = "",
     .field = "backing",
     .help = "Chance that a conflict goes to the only side with a follower",
     .axis_label = "Backing",
     .in_point = &Point::backing,
     .in_sweep = &Sweep::backing},
    {.key = "reversal",
     .letter = "",
     .field = "reversal",
     .help = "Chance of turning round unprompted, per locust and step",
     .axis_label = "Reversal probability",
     .range = {.excludes_high = true},
     .in_point = &Point::reversal,
     .in_sweep = &Sweep::reversal},
    {.key = "sight",
     .letter = "",
     .field = "sight",
     .help = "How many cells away a locust sees a threat, or inf",
     .axis_label = "Sight (cells)",
     .range = {1, INFINITY},
     .is_whole = true,
     .in_point = &Point::sight,
     .in_sweep = &Sweep::sight},
    {.key = "quorum",
     .letter = "",
     .field = "quorum",
     .help = "Share of the locusts that must agree",
     .axis_label = "Quorum",
     .range = {.low = 0.5, .excludes_low = true},
     .in_point = &Point::quorum,
     .in_sweep = &Sweep::quorum},
});

inline constexpr const Parameter& length_parameter = parameters[0];
inline constexpr const Parameter& tracks_parameter = parameters[1];
inline constexpr const Parameter& density_parameter = parameters[2];
inline constexpr const Parameter& locusts_parameter = parameters[3];
inline constexpr const Parameter& quorum_parameter = parameters[12];
inline constexpr std::span<const Parameter> rule_parameters = std::span(parameters).subspan(4);

/// Those of the paper's model.
inline constexpr std::span<const Parameter> paper_parameters = std::span(parameters).first(7);
inline constexpr std::span<const Parameter> paper_rule_parameters = paper_parameters.subspan(4);
/// The others. At its default, such a one is left out of the stream's key, stores, tables and plots, so that adding it
/// changes no earlier result. In JSON and CSV it comes after all that was there.
inline constexpr std::span<const Parameter> added_parameters = std::span(parameters).subspan(7);

/// Whether words about this point name the parameter.
inline bool is_shown(const Parameter& parameter, const Point& point) {
    return &parameter < added_parameters.data() || !parameter.is_default_at(point);
}

/// The density or the locusts stand for the number of any start.
inline Point with_value(const Parameter& parameter, Point point, double value) {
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

/// Points that differ only in this parameter come out equal.
inline Point without(const Parameter& parameter, Point point) { return with_value(parameter, std::move(point), 0); }

/// By letter, key or field. Throws `InputError` that lists the names.
inline const Parameter& parameter_named(std::string_view name) {
    std::vector<std::string_view> symbols;
    for (const Parameter& parameter : parameters) {
        if (name == parameter.symbol() || name == parameter.key || name == parameter.field) return parameter;
        symbols.push_back(parameter.symbol());
    }
    throw bad_input("the parameters are {}", fmt::join(symbols, ", "));
}

}  // namespace ringmarch::detail
