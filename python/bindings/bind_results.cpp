// Results and fits as text and as columns, from which the package makes its tables and plots.

#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "formats/fields.hpp"
#include "jobs.hpp"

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

/// For each step and then each curve: its observable, its track or -1, and the `reading_statistics`.
std::vector<double> readings_of(const PointResult& one, double confidence) {
    const std::vector<Curve> curves = listed_curves_of(one.point, one.tally, confidence);
    std::vector<double> cells;
    for (std::size_t stop = 0; stop < one.tally.observed.at.size(); ++stop) {
        for (const Curve& curve : curves) {
            const Reading& at = curve.readings[stop];
            cells.insert(cells.end(), {static_cast<double>(curve.observable), 1.0 * curve.track.value_or(-1)});
            for (const auto& [name, statistic] : detail::reading_statistics)
                cells.push_back((at.*statistic).value_or(std::numeric_limits<double>::quiet_NaN()));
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

/// By the names of `PerTrial`, of which the last three are there only if they were asked for.
std::optional<nb::dict> trial_columns(const JobOutput& output) {
    if (!output.trials) return std::nullopt;
    using enum detail::TrialFields::Field;
    using Row = const TrialTable::Row&;
    const TrialTable& table = *output.trials;
    nb::dict fields;
    fields["point"] = column_of<std::int64_t>(table, [](std::size_t number, Row) { return number; });
    fields["trial"] = column_of<std::int64_t>(table, [](std::size_t, Row row) { return row.trial; });
    fields["outcome"] = column_of<std::uint8_t>(table, [](std::size_t, Row row) { return row.result.outcome; });
    fields["steps"] = column_of<std::int64_t>(table, [](std::size_t, Row row) { return row.result.steps; });
    fields["clockwise"] = column_of<std::uint8_t>(table, [](std::size_t, Row row) { return row.result.clockwise; });
    if (table.has(locusts))
        fields["locusts"] = column_of<std::int64_t>(table, [](std::size_t, Row row) { return row.locusts; });
    if (table.has(heading))
        fields["heading"] = column_of<std::uint8_t>(table, [](std::size_t, Row row) { return row.heading; });
    if (table.has(seed))
        fields["seed"] =
            column_of<std::uint64_t>(table, [&](std::size_t, Row) { return output.results.seeds.front(); });
    return fields;
}

/// For each column its name, and unless it varies within a point, its type and a cell for each point.
template <detail::TableFields (*fields_of)(const Results&)>
nb::list columns_of(const JobOutput& output) {
    const detail::TableFields table = fields_of(output.results);
    nb::list columns;
    const auto add = [&](const detail::PointField& field) {
        nb::list cells;
        for (const PointResult& one : output.results.points) cells.append(object_of(field.of(one)));
        columns.append(nb::make_tuple(field.name, field.type, cells));
    };
    std::ranges::for_each(table.before, add);
    for (const std::string& name : table.varying) columns.append(nb::make_tuple(name, nb::none(), nb::list()));
    std::ranges::for_each(table.after, add);
    return columns;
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

Fit fit_of(const std::vector<const JobOutput*>& outputs, const Keywords& keywords) {
    const auto stores = detail::mapped(outputs, [](const JobOutput* output) { return std::cref(output->results); });
    return without_gil(
        [&] { return keywords.spelling_errors([&] { return fit(stores, read_fit_options(keywords.settings())); }); });
}

std::vector<Notice> notices_of(const Fit& fitted) {
    return detail::mapped(fitted.warnings, [](const Warning& warning) {
        return Notice{std::string(name_of(warning.kind)), Keywords().spell(warning.message)};
    });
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

void bind_results(nb::module_& core) {
    nb::class_<Notice>(core, "Notice")
        .def_ro("kind", &Notice::kind)
        .def_prop_ro("words", [](const Notice& notice) { return str_of(notice.words); })
        .def_ro("points", &Notice::points);

    using enum detail::FieldType;
    nb::enum_<detail::FieldType>(core, "FieldType")
        .value("real", real)
        .value("count", count)
        .value("count_or_null", count_or_null)
        .value("seed_or_null", seed_or_null)
        .value("seeds", seeds)
        .value("text", text);
    nb::dict types;
    for (const detail::PointField& field : detail::summary_fields({}).before) types[str_of(field.name)] = field.type;
    core.attr("FIELD_TYPES") = types;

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
        .def("number", [](Of output, std::size_t index) { return output.results.points.at(index).number; })
        .def("summary_columns", columns_of<detail::summary_fields>)
        .def("reading_columns", columns_of<detail::reading_fields>)
        .def("histogram_columns", columns_of<detail::histogram_fields>)
        .def("readings",
             [](Of output, std::size_t index) {
                 return array_of(without_gil(
                     [&] { return readings_of(output.results.points.at(index), output.results.confidence); }));
             })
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
             [](JobOutput* output, const std::string& state) {
                 new (output) JobOutput{.results = without_gil([&] { return detail::results_from_fit_input(state); })};
             })
        .def("trial_columns", trial_columns);
}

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
