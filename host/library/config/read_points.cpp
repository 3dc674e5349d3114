#include "config/read_points.hpp"

#include "config/point_table.hpp"
#include "config/start_file.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/sweep.hpp"
#include "schema/options.hpp"
#include "schema/parameters.hpp"
#include "system/paths.hpp"

namespace ringmarch {
namespace {

template <class Kind, class Value>
std::vector<Start> starts_of(const std::vector<Value>& values) {
    std::vector<Start> starts;
    starts.reserve(values.size());
    for (const Value value : values) starts.emplace_back(Kind{value});
    return starts;
}

std::vector<Start> read_starts(const Setting& setting) {
    if (setting.key == "density") return starts_of<Density>(setting.read(parse_real_sweep));
    if (setting.key == "locusts") return starts_of<Locusts>(setting.read(parse_whole_sweep));
    if (setting.key == "two_segments") return starts_of<TwoSegments>(setting.read(parse_whole_sweep));
    return {setting.read([&](const std::string& text) {
        return point_from_layout(setting.key == "layout" ? detail::parse_start_file(text, "")
                                                         : detail::read_start_file(detail::meant_path(text)))
            .start;
    })};
}

}  // namespace

const Setting* detail::only_start(const Settings& settings) {
    const Setting* found = nullptr;
    for (const detail::Option& option : detail::run_options()) {
        const Setting* setting = settings.find(option.key);
        if (!option.is_start || setting == nullptr) continue;
        if (found != nullptr) setting->refuse({"cannot be combined with ", found->mention(), "; give one start"});
        found = setting;
    }
    return found;
}

Sweep detail::read_sweep(const Settings& settings) {
    Sweep sweep;
    if (const Setting* start = only_start(settings)) sweep.start = read_starts(*start);
    sweep.n = settings.read("length", parse_whole_sweep).value_or(sweep.n);
    sweep.k = settings.read("tracks", parse_whole_sweep).value_or(sweep.k);
    for (const detail::Parameter& parameter : detail::rule_parameters) {
        const auto parse = [&](std::string_view text) { return parameter.parse_values(text); };
        sweep.*parameter.in_sweep = settings.read(parameter.key, parse).value_or(sweep.*parameter.in_sweep);
    }
    sweep.until = detail::read_choice<Goal>(settings, "until");
    sweep.max_steps = detail::read_count(settings, "max_steps").value_or(sweep.max_steps);
    return sweep;
}

std::vector<Point> read_points(const Settings& settings) {
    if (const Setting* table = settings.find("points"))
        return detail::read_point_table(detail::read_table_cells(*table), settings, detail::ExperimentKind::times)
            .points;
    const Sweep sweep = detail::read_sweep(settings);
    try {
        return points_of(sweep);
    } catch (const ParameterError& error) {
        // The error has the value as a number; the user knows it as they wrote it.
        const Setting* given = settings.find(error.subject().parameter);
        if (given == nullptr) throw;
        const bool swept = given->text.find_first_of(",:") != std::string::npos;
        given->refuse(swept ? Message{error.subject().value, ": "} + error.reason() : error.reason());
    }
}

}  // namespace ringmarch
