// Results as text and as columns, from which the package makes its tables.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <limits>

#include "conversions.hpp"
#include "front/fit_input.hpp"
#include "front/plot_data.hpp"
#include "results_job.hpp"
#include "ringmarch/curves.hpp"
#include "ringmarch/formats.hpp"
#include "schema/rows.hpp"

namespace ringmarch::python {
namespace {

/// For each bin: the index of its point, its lowest T, and its count.
std::vector<std::int64_t> bins_of(const Results& results) {
    std::vector<std::int64_t> cells;
    for (std::size_t index = 0; index < results.points.size(); ++index) {
        const Tally& tally = results.points[index].tally;
        for (const Bin& bin : tally.histogram) {
            for (const std::uint64_t cell : {index, bin.steps, bin.count})
                cells.push_back(static_cast<std::int64_t>(cell));
        }
    }
    return cells;
}

/// For each step and then each curve: its observable, its track or -1, the mean, its se, the interval's ends and the
/// standard deviation.
std::vector<double> readings_of(const PointResult& one, double confidence) {
    const std::vector<Curve> curves = listed_curves_of(one.point, one.tally, confidence);
    std::vector<double> cells;
    for (std::size_t stop = 0; stop < one.tally.observed.at.size(); ++stop) {
        for (const Curve& curve : curves) {
            const Reading& at = curve.readings[stop];
            cells.insert(cells.end(), {static_cast<double>(curve.observable), 1.0 * curve.track.value_or(-1)});
            for (const std::optional<double>& cell : {at.mean, at.se, at.ci_low, at.ci_high, at.stddev})
                cells.push_back(cell.value_or(std::numeric_limits<double>::quiet_NaN()));
        }
    }
    return cells;
}

template <class Value, class Pick>
Array<Value> column_of(const TrialTable& table, const Pick& pick) {
    return array_of(without_gil([&] {
        std::vector<Value> column;
        column.reserve(table.size());
        for (const TrialTable::PointRows& point : table.points()) {
            for (const TrialTable::Row& row : point.rows) column.push_back(static_cast<Value>(pick(point.number, row)));
        }
        return column;
    }));
}

nb::object trial_columns(const JobOutput& output) {
    const std::optional<TrialTable>& table = output.trials;
    if (!table) return nb::none();
    using Row = const TrialTable::Row&;
    return nb::make_tuple(column_of<std::int64_t>(*table, [](std::size_t number, Row) { return number; }),
                          column_of<std::int64_t>(*table, [](std::size_t, Row row) { return row.trial; }),
                          column_of<std::uint8_t>(*table, [](std::size_t, Row row) { return row.result.outcome; }),
                          column_of<std::int64_t>(*table, [](std::size_t, Row row) { return row.result.steps; }),
                          column_of<std::uint8_t>(*table, [](std::size_t, Row row) { return row.result.clockwise; }));
}

/// Only those that were asked for.
nb::dict trial_fields(const JobOutput& output) {
    using enum detail::TrialFields::Field;
    using Row = const TrialTable::Row&;
    const TrialTable& table = output.trials.value();
    nb::dict fields;
    if (table.has(locusts))
        fields["locusts"] = column_of<std::int64_t>(table, [](std::size_t, Row row) { return row.locusts; });
    if (table.has(heading))
        fields["heading"] = column_of<std::uint8_t>(table, [](std::size_t, Row row) { return row.heading; });
    if (table.has(seed))
        fields["seed"] =
            column_of<std::uint64_t>(table, [&](std::size_t, Row) { return output.results.seeds.front(); });
    return fields;
}

/// The index of each row's point; and for each label its name, its column in a CSV, and its cells.
nb::tuple rows_of(const JobOutput& output) {
    const TableRows rows = without_gil([&] { return detail::rows_of(output.results); });
    const std::vector<std::string> columns = label_columns(output.results);
    nb::list labels;
    for (std::size_t column = 0; column < columns.size(); ++column) {
        nb::list cells;
        for (const RowLabels& row : rows.labels) cells.append(str_of(row[column].second));
        labels.append(nb::make_tuple(str_of(rows.labels.front()[column].first), str_of(columns[column]), cells));
    }
    return nb::make_tuple(rows.points, labels);
}

}  // namespace

void bind_results(nb::module_& core) {
    nb::class_<Notice>(core, "Notice")
        .def_ro("kind", &Notice::kind)
        .def_prop_ro("words", [](const Notice& notice) { return str_of(notice.words); })
        .def_ro("points", &Notice::points);

    nb::class_<PointResult>(core, "PointResult")
        .def_ro("number", &PointResult::number)
        .def_ro("seeds", &PointResult::seeds)
        .def_ro("missing", &PointResult::missing)
        .def_prop_ro("trials", [](const PointResult& one) { return one.tally.trials(); })
        .def_prop_ro("true_density", [](const PointResult& one) { return true_density(one.point); })
        .def("point_json", [](const PointResult& one) { return json_text(one.point); })
        .def("readings", [](const PointResult& one, double confidence) {
            return array_of(without_gil([&] { return readings_of(one, confidence); }));
        });

    using Of = const JobOutput&;
    nb::class_<JobOutput>(core, "JobOutput")
        .def_ro("hardware", &JobOutput::hardware)
        .def_prop_ro("is_table",
                     [](Of output) {
                         return !std::ranges::all_of(output.results.points, &LabelledRows::empty, &PointResult::rows);
                     })
        .def("rows", rows_of)
        .def_ro("notices", &JobOutput::notices)
        .def_prop_ro("failures",
                     [](Of output) {
                         nb::list failures;
                         for (const std::string& failure : output.failures) failures.append(str_of(failure));
                         return failures;
                     })
        .def_prop_ro("backend", [](Of output) { return str_of(output.results.backend); })
        .def_prop_ro("seconds", [](Of output) { return output.results.seconds; })
        .def_prop_ro("confidence", [](Of output) { return output.results.confidence; })
        .def_prop_ro("cancelled", [](Of output) { return output.results.cancelled; })
        .def_prop_ro("seeds", [](Of output) { return output.results.seeds; })
        .def_prop_ro("at", [](Of output) { return output.results.at; })
        .def_prop_ro("size", [](Of output) { return output.results.points.size(); })
        .def(
            "point", [](Of output, std::size_t index) -> const PointResult& { return output.results.points.at(index); },
            nb::rv_policy::reference_internal)
        .def("csv", [](Of output) { return written_by(write_summary_csv, output.results); })
        .def("json", [](Of output) { return written_by(write_json, output.results); })
        .def("bins", [](Of output) { return array_of(without_gil([&] { return bins_of(output.results); })); })
        .def("means_to_draw",
             [](Of output) { return without_gil([&] { return detail::means_to_draw(output.results); }); })
        .def(
            "laws_to_draw",
            [](Of output, std::optional<std::size_t> number) {
                return without_gil([&] { return detail::laws_to_draw(output.results, number); });
            },
            nb::arg().none())
        // A pickle keeps what fits and plots need. `Results` keeps its tables itself.
        .def("__getstate__",
             [](Of output) { return without_gil([&] { return detail::fit_input_of(output.results); }); })
        .def("__setstate__",
             [](JobOutput* output, const std::string& text) {
                 new (output) JobOutput{.results = without_gil([&] { return detail::results_from_fit_input(text); })};
             })
        .def("trial_columns", trial_columns)
        .def("trial_fields", trial_fields);
}

}  // namespace ringmarch::python
