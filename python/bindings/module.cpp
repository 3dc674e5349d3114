// `ringmarch._core`, which only the package uses. `_core.pyi` has its types.

#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

#include <system_error>

#include "crossing.hpp"
#include "keywords.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/observables.hpp"
#include "ringmarch/sweep.hpp"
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
    nb::dict keys;
    for (const ConfigKey& key : config_keys()) {
        if (!key.letter.empty()) keys[str_of(key.letter)] = key.name;
    }
    core.attr("KEYS_BY_LETTER") = keys;
    nb::list observables;
    for (const Observable observable : all_observables) observables.append(name_of(observable));
    core.attr("OBSERVABLES") = observables;
    nb::list outcomes;
    for (const Outcome outcome : {Outcome::finished, Outcome::never, Outcome::censored})
        outcomes.append(name_of(outcome));
    core.attr("OUTCOMES") = outcomes;
}

void bind_keywords(nb::module_& core) {
    nb::class_<Keywords>(core, "Keywords")
        .def(nb::init<>())
        .def("set", [](Keywords& keywords, const std::string& key, const std::string& keyword,
                       const nb::bytes& text) { keywords.set(key, keyword, text_of(text)); })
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
    bind_harvest(core);
    bind_jobs(core);
    bind_trial(core);
}
