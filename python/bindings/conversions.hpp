#pragma once

/// How text, arrays and control pass between C++ and Python.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <unistd.h>

#include <memory>

#include "ringmarch/sink.hpp"
#include "text/json.hpp"

namespace ringmarch::python {

namespace nb = nanobind;

inline std::string text_of(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }

/// A message may quote a path or a file that is not UTF-8.
inline nb::str str_of(std::string_view text) {
    PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace");
    if (decoded == nullptr) throw nb::python_error();
    return nb::steal<nb::str>(decoded);
}

/// Of a number, a text, a null or a list of them. Unlike JSON's text, it keeps an infinity.
inline nb::object object_of(const detail::Json& value) {
    if (value.is_null()) return nb::none();
    if (value.is_string()) return str_of(value.get_ref<const std::string&>());
    if (value.is_number_float()) return nb::float_(value.get<double>());
    if (value.is_number()) return nb::int_(value.get<std::uint64_t>());
    nb::list items;
    for (const detail::Json& item : value) items.append(object_of(item));
    return items;
}

template <class Value>
using Array = nb::ndarray<nb::numpy, Value, nb::ndim<1>>;

/// The array takes the values over without a copy.
template <class Value>
Array<Value> array_of(std::vector<Value> values) {
    auto kept = std::make_unique<std::vector<Value>>(std::move(values));
    const nb::capsule owner(kept.get(), [](void* held) noexcept { delete static_cast<std::vector<Value>*>(held); });
    std::vector<Value>* owned = kept.release();
    return {owned->data(), {owned->size()}, owner};
}

/// At exit, Python ends a daemon thread that asks for the GIL by unwinding it, which through C++ would abort the
/// process. This parks the thread instead, as Python does itself from 3.14 on.
inline void regain_gil(PyThreadState* state) {
    struct Parking {
        bool is_unwinding = true;
        ~Parking() {
            while (is_unwinding) pause();
        }
    } parking;
    PyEval_RestoreThread(state);
    parking.is_unwinding = false;
}

template <class Work>
auto without_gil(const Work& work) {
    struct Released {
        PyThreadState* state = PyEval_SaveThread();
        ~Released() noexcept(false) { regain_gil(state); }
    } const released;
    return work();
}

template <class Subject>
std::string written_by(void (*write)(const Subject&, const Sink&), const Subject& subject) {
    return without_gil([&] {
        std::string text;
        write(subject, [&](std::string_view piece) { text += piece; });
        return text;
    });
}

void bind_fit(nb::module_& core);
void bind_jobs(nb::module_& core);
void bind_results(nb::module_& core);
void bind_trial(nb::module_& core);

}  // namespace ringmarch::python
