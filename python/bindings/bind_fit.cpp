// A fit, as the texts from which the package makes its tables and plots.

#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "conversions.hpp"
#include "formats/fields.hpp"
#include "front/plot_data.hpp"
#include "results_job.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/formats.hpp"

namespace ringmarch::python {
namespace {

Fit fit_of(const std::vector<const JobOutput*>& outputs, const Keywords& keywords) {
    std::vector<std::reference_wrapper<const Results>> stores;
    stores.reserve(outputs.size());
    for (const JobOutput* output : outputs) stores.emplace_back(output->results);
    return without_gil(
        [&] { return keywords.spelling_errors([&] { return fit(stores, read_fit_options(keywords.settings())); }); });
}

std::vector<Notice> notices_of(const Fit& fitted) {
    std::vector<Notice> notices;
    notices.reserve(fitted.warnings.size());
    for (const Warning& warning : fitted.warnings)
        notices.push_back({std::string(name_of(warning.kind)), Keywords().spell(warning.message)});
    return notices;
}

nb::tuple advice_of(const Fit& fitted, const Keywords& keywords) {
    const Advice advice = without_gil(
        [&] { return keywords.spelling_errors([&] { return advise(fitted, keywords.settings().share("band")); }); });
    nb::dict columns;
    const detail::Json cells = detail::advice_columns(advice);
    for (const auto& column : cells.items()) columns[str_of(column.key())] = object_of(column.value());
    return nb::make_tuple(columns, advice.band, advice.work, advice.is_new_seed);
}

}  // namespace

void bind_fit(nb::module_& core) {
    nb::class_<Fit>(core, "Fit")
        .def_ro("title", &Fit::title)
        .def("notices", notices_of)
        .def("json", [](const Fit& fitted) { return written_by(write_fit_json, fitted); })
        .def("advice", advice_of)
        .def("to_draw", [](const Fit& fitted) { return without_gil([&] { return detail::fit_to_draw(fitted); }); });
    core.def("fit", fit_of);
}

}  // namespace ringmarch::python
