// What the library decides about a plot, for Matplotlib to draw.

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "conversions.hpp"
#include "figures/chart.hpp"
#include "figures/figure_size.hpp"
#include "figures/text_width.hpp"
#include "figures/ticks.hpp"
#include "front/chart_json.hpp"
#include "keywords.hpp"

namespace ringmarch::python {

void bind_charts(nb::module_& core) {
    core.attr("MOST_LAWS") = detail::most_laws;
    core.def("chart_json", [](const std::string& request) {
        return without_gil([&] { return Keywords().spelling_errors([&] { return detail::chart_json(request); }); });
    });
    core.def("figure_size", [](const std::string& text) {
        const detail::FigureSize size =
            Keywords().spelling_errors([&] { return Setting{"size", text}.read(detail::parse_figure_size); });
        return nb::make_tuple(size.width, size.height, size.may_grow);
    });
    core.def("font_points", detail::font_points);
    core.def("log_ticks", [](double low, double high, double room, bool is_level) {
        nb::list ticks;
        for (const auto& [value, label] : detail::log_ticks(low, high, {room, is_level}))
            ticks.append(nb::make_tuple(value, label));
        return ticks;
    });
    core.def("wrapped", [](const std::string& text, double width) { return detail::wrapped(text, width); });
}

}  // namespace ringmarch::python
