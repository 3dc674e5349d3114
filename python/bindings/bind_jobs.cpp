#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "conversions.hpp"
#include "front/progress_text.hpp"
#include "requests.hpp"
#include "ringmarch/formats.hpp"

namespace ringmarch::python {
namespace {

template <class Read>
std::shared_ptr<ResultsJob> job_of(const Keywords& keywords, const Read& read) {
    // A long sweep takes a while to read, and a config may be a pipe.
    return without_gil([&] { return keywords.spelling_errors([&] { return std::make_shared<ResultsJob>(read()); }); });
}

}  // namespace

void bind_jobs(nb::module_& core) {
    nb::class_<Progress>(core, "Progress")
        .def_ro("seconds", &Progress::seconds)
        .def("bar_line", detail::progress_line)
        .def("log_line", detail::log_line);
    core.def("next_log_seconds", detail::next_log_seconds);

    nb::class_<Job>(core, "Job")
        .def("start", &Job::start)
        .def("cancel", &Job::cancel)
        .def("wait", [](Job& job, double seconds) { return without_gil([&] { return job.wait(seconds); }); });
    nb::class_<ResultsJob, Job>(core, "ResultsJob")
        .def_prop_ro("progress_style", &ResultsJob::progress_style)
        .def_prop_ro("format", &ResultsJob::format)
        .def("progress", &ResultsJob::progress)
        .def("hardware", &ResultsJob::hardware)
        .def("fresh_notices", &ResultsJob::fresh_notices)
        .def("take_output", &ResultsJob::take_output)
        .def("verdict", &ResultsJob::verdict);

    core.def(
        "job_to_run",
        [](const Keywords& keywords, std::optional<bool> keeps_trials) {
            return job_of(keywords, [&] { return request_to_run(keywords, keeps_trials); });
        },
        nb::arg("keywords"), nb::arg("keeps_trials").none());
    core.def("job_to_observe",
             [](const Keywords& keywords) { return job_of(keywords, [&] { return request_to_observe(keywords); }); });
    core.def("job_to_load", [](const Keywords& keywords, const nb::bytes& store) {
        return job_of(keywords, [&, path = text_of(store)] { return request_to_load(keywords, path); });
    });
    core.def("job_to_verify", [](const Keywords& keywords, const nb::bytes& store) {
        return job_of(keywords, [&, path = text_of(store)] { return request_to_verify(keywords, path); });
    });
    core.def("history_json", [](const nb::bytes& store) {
        return without_gil([path = text_of(store)] {
            return Keywords().spelling_errors([&] { return history_json_text(history_of(path)); });
        });
    });
    core.def("job_to_merge", [](const Keywords& keywords, const std::vector<nb::bytes>& stores) {
        std::vector<std::filesystem::path> paths;
        paths.reserve(stores.size());
        for (const nb::bytes& store : stores) paths.emplace_back(text_of(store));
        return job_of(keywords, [&] { return request_to_merge(keywords, paths); });
    });
}

}  // namespace ringmarch::python
