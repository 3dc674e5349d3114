// `ringmarch._core`, which only the package uses. `_core.pyi` has its types.

#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

#include "conversions.hpp"
#include "ringmarch/arena.hpp"
#include "ringmarch/version.hpp"

namespace ringmarch::python {
namespace {

void translate(const std::exception_ptr& failure, void* /*payload*/) {
    try {
        std::rethrow_exception(failure);
    } catch (const InputError& error) {
        PyErr_SetObject(PyExc_ValueError, str_of(error.what()).ptr());
    } catch (const std::system_error& error) {
        // From the number, Python picks a subclass such as PermissionError.
        PyErr_SetObject(PyExc_OSError, nb::make_tuple(error.code().value(), str_of(error.what())).ptr());
    } catch (const nb::builtin_exception&) {
        throw;
    } catch (const std::runtime_error& error) {
        PyErr_SetObject(PyExc_RuntimeError, str_of(error.what()).ptr());
    }
}

void bind_constants(nb::module_& core) {
    core.attr("VERSION") = version();
    core.attr("STREAM_VERSION") = stream_version;
    core.attr("MAX_POINTS") = max_points;
    core.attr("MAX_CELLS") = max_cells;
    core.attr("MOST_LAWS") = detail::most_laws;
    core.attr("PARAMETERS_TO_DRAW") = detail::parameters_to_draw();
    core.attr("PARAMETERS") = detail::mapped(detail::paper_parameters, &detail::Parameter::field);
    nb::dict defaults;
    for (const detail::Parameter& added : detail::added_parameters)
        defaults[str_of(added.field)] = Point{}.*added.in_point;
    core.attr("ADDED_PARAMETERS") = defaults;
    core.attr("OBSERVABLES") = detail::observable_names();
    core.attr("OUTCOMES") =
        std::vector{name_of(Outcome::finished), name_of(Outcome::never), name_of(Outcome::censored)};
    core.attr("HEADINGS") = std::vector(detail::heading_names.begin(), detail::heading_names.end());
}

void bind_keywords(nb::module_& core) {
    using detail::Option;
    nb::class_<Option>(core, "Option")
        .def_ro("key", &Option::key)
        .def_ro("letter", &Option::letter)
        .def_ro("value", &Option::value)
        .def_ro("choices", &Option::choices)
        .def_prop_ro("help", &Option::help_with_default)
        .def_prop_ro("is_of_model", [](const Option& option) { return option.topic == detail::Topic::model; })
        .def_prop_ro("is_of_hardware", [](const Option& option) { return option.topic == detail::Topic::hardware; });
    core.def("run_options", detail::run_options);
    nb::class_<Keywords>(core, "Keywords")
        .def(nb::init<>())
        .def("set", [](Keywords& keywords, const std::string& key, const std::string& keyword,
                       const nb::bytes& text) { keywords.set(key, keyword, text_of(text)); })
        .def("set_points", &Keywords::set_points)
        .def("set_config", [](Keywords& keywords, const nb::bytes& config, const nb::bytes& bundled_folder) {
            keywords.set_config(text_of(config), text_of(bundled_folder));
        });
}

}  // namespace
}  // namespace ringmarch::python

NB_MODULE(_core, core) {
    using namespace ringmarch::python;
    // Daemon threads and tracebacks hold objects to the very end, which is no leak to tell users of.
    nb::set_leak_warnings(false);
    nb::register_exception_translator(translate);
    bind_constants(core);
    bind_keywords(core);
    core.def("steps_of", [](const std::string& text) {
        return Keywords().spelling_errors(
            [&] { return ringmarch::Setting{"at", text}.read(ringmarch::parse_step_sweep); });
    });
    bind_results(core);
    bind_fit(core);
    bind_jobs(core);
    bind_trial(core);
}
