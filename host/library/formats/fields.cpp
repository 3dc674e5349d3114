#include "formats/fields.hpp"

#include "ringmarch/theory.hpp"
#include "store/store.hpp"

namespace ringmarch {
namespace detail {
namespace {

using Of = const PointResult&;

/// Past 64 bits, which takes days of jumping at the smallest p, JSON readers would round it anyway.
Json steps_json(Of one) {
    if (one.tally.steps > std::numeric_limits<std::uint64_t>::max()) return static_cast<double>(one.tally.steps);
    return static_cast<std::uint64_t>(one.tally.steps);
}

template <class Whole, class Part>
Json part_of(const std::optional<Whole>& whole, Part Whole::* part) {
    return whole ? Json(*whole.*part) : Json(nullptr);
}

template <class Value>
auto from_summary(std::optional<Value> Summary::* figure) {
    return [figure](Of one) { return or_null(one.summary.*figure); };
}

void add_parameters(PointFields& fields, std::span<const Parameter> some) {
    for (const Parameter& parameter : some) {
        const FieldType whole = parameter.at({}) ? FieldType::count : FieldType::count_or_null;
        fields.push_back({std::string(parameter.field),
                          parameter.is_whole && !parameter.can_be_unlimited() ? whole : FieldType::real,
                          [&parameter](Of one) { return parameter_json(parameter, one.point); }});
    }
}

std::string names_of(std::span<const Parameter> some) {
    std::string names;
    for (const Parameter& parameter : some) names.append(" ").append(parameter.field).append(" ");
    return names;
}

/// Every field of a point, in the order of `summary.csv`. JSON has others in place of the two groups in the middle.
PointFields all_fields(const PointFields& after_seeds, const PointFields& after_doubtful) {
    using enum FieldType;
    PointFields fields;
    const auto add = [&](const PointFields& more) { fields.insert(fields.end(), more.begin(), more.end()); };
    add_parameters(fields, paper_parameters);
    add({{"until", text, [](Of one) { return name_of(one.point.until); }},
         {"max_steps", count, [](Of one) { return one.point.max_steps; }},
         {"start", text, [](Of one) { return paper_point_json(one.point)["start"]; }},
         {"layout", text, [](Of one) { return paper_point_json(one.point)["layout"]; }},
         {"trials", count, [](Of one) { return one.tally.trials(); }},
         {"finished", count, [](Of one) { return one.tally.finished; }},
         {"never", count, [](Of one) { return one.tally.never; }},
         {"censored", count, [](Of one) { return one.tally.censored; }},
         {"clockwise", count, [](Of one) { return one.tally.clockwise; }},
         {"steps", count, steps_json},
         {"mean", real, from_summary(&Summary::mean)},
         {"stddev", real, from_summary(&Summary::stddev)},
         {"se", real, from_summary(&Summary::se)},
         {"ci_low", real, from_summary(&Summary::ci_low)},
         {"ci_high", real, from_summary(&Summary::ci_high)},
         {"median", count_or_null, from_summary(&Summary::median)},
         {"q90", count_or_null, from_summary(&Summary::q90)},
         {"q99", count_or_null, from_summary(&Summary::q99)},
         {"longest_trial", count_or_null, [](Of one) { return part_of(one.tally.longest, &LongestTrial::trial); }},
         {"longest_seed", seed_or_null, [](Of one) { return part_of(one.tally.longest, &LongestTrial::seed); }},
         {"bound", real, [](Of one) { return or_null(paper_bound(one.point)); }},
         {"seeds", seeds, [](Of one) { return one.seeds; }}});
    add(after_seeds);
    add({{"estimator", text, [](Of one) { return name_of(one.summary.estimator); }},
         {"plain_mean", real, from_summary(&Summary::plain_mean)},
         {"plain_se", real, from_summary(&Summary::plain_se)},
         {"gain", real, from_summary(&Summary::gain)},
         {"resolution", real, [](Of one) { return or_null(resolution_of(one.tally)); }},
         {"never_low", real, [](Of one) { return part_of(one.summary.never, &Interval::low); }},
         {"never_high", real, [](Of one) { return part_of(one.summary.never, &Interval::high); }},
         {"clockwise_low", real, [](Of one) { return part_of(one.summary.clockwise, &Interval::low); }},
         {"clockwise_high", real, [](Of one) { return part_of(one.summary.clockwise, &Interval::high); }},
         {"tail_rate", real, [](Of one) { return part_of(one.summary.tail, &Tail::rate); }},
         {"tail_rate_se", real, [](Of one) { return part_of(one.summary.tail, &Tail::se); }},
         {"mean_locusts", real, [](Of one) { return mean_locusts(one.point); }},
         {"doubtful", text, [](Of one) { return one.summary.doubt ? Json(describe(*one.summary.doubt)) : Json(); }}});
    add(after_doubtful);
    add_parameters(fields, added_parameters);
    add({{"finished_mean", real, from_summary(&Summary::finished_mean)},
         {"true_density", real, [](Of one) { return true_density(one.point); }}});
    return fields;
}

constexpr auto quantile_figures = std::to_array<std::pair<const char*, std::optional<std::uint64_t> Quantile::*>>(
    {{"", &Quantile::steps}, {"_low", &Quantile::ci_low}, {"_high", &Quantile::ci_high}});

/// All points have the same quantiles.
PointFields quantile_fields(const Results& results) {
    const auto quantiles = (results.points.empty() ? summarise({}) : results.points.front().summary).quantiles;
    const PointFields usual = all_fields({}, {});
    PointFields fields;
    for (std::size_t index = 0; index < quantiles.size(); ++index) {
        for (const auto& [ending, figure] : quantile_figures) {
            const std::string name = quantile_name(quantiles[index].share) + ending;
            if (std::ranges::count(usual, name, &PointField::name) > 0) continue;
            fields.push_back({name, FieldType::count_or_null,
                              [index, part = figure](Of one) { return or_null(one.summary.quantiles[index].*part); }});
        }
    }
    return fields;
}

Json quantiles_json(Of one) {
    Json quantiles = Json::array();
    for (const auto& [share, steps, low, high] : one.summary.quantiles)
        quantiles.push_back(
            {{"share", share}, {"steps", or_null(steps)}, {"ci_low", or_null(low)}, {"ci_high", or_null(high)}});
    return quantiles;
}

Json histogram_json(Of one) {
    LongList histogram;
    for (const Bin& bin : one.tally.histogram) histogram.add_text(fmt::format("[{},{}]", bin.steps, bin.count));
    return std::move(histogram).node();
}

Json stops_json(Of one) {
    LongList steps;
    for (const std::uint64_t step : one.tally.observed.at) steps.add(step);
    return std::move(steps).node();
}

Json curves_json(Of one, double confidence) {
    LongList curves;
    for (const Curve& curve : listed_curves_of(one.point, one.tally, confidence)) curves.add_text(curve_text(curve));
    return std::move(curves).node();
}

}  // namespace

TableFields summary_fields(const Results& results) {
    using enum FieldType;
    PointFields middle = quantile_fields(results);
    middle.push_back(
        {"seed", seed_or_null, [](Of one) { return one.seeds.size() == 1 ? Json(one.seeds[0]) : Json(); }});
    middle.push_back({"confidence", real, [level = results.confidence](Of) { return level; }});
    PointFields fields = all_fields({{"point", count, [](Of one) { return one.number; }}}, middle);
    fields.push_back({"missing", count, [](Of one) { return one.missing; }});
    return {fields};
}

TableFields reading_fields(const Results& results) {
    const PointFields all = summary_fields(results).before;
    TableFields fields{
        pick(all, names_of(paper_parameters)),
        {"t", "observable", "track"},
        pick(all, "trials point seed confidence start layout" + names_of(added_parameters) + "true_density missing")};
    for (const auto& [name, statistic] : reading_statistics) fields.varying.emplace_back(name);
    return fields;
}

TableFields histogram_fields(const Results& results) {
    const PointFields all = summary_fields(results).before;
    return {pick(all, "point" + names_of(paper_parameters)),
            {"T", "count"},
            pick(all, "seed" + names_of(added_parameters))};
}

PointFields json_fields(const Results& results) {
    // Only columns need their types.
    if (kind_of(results) == ExperimentKind::times)
        return all_fields({{"histogram", {}, histogram_json}}, {{"quantiles", {}, quantiles_json}});
    const auto curves = [level = results.confidence](Of one) { return curves_json(one, level); };
    return pick(all_fields({{"t", {}, stops_json}, {"curves", {}, curves}}, {}),
                names_of(paper_parameters) + "start layout trials steps seeds t curves mean_locusts" +
                    names_of(added_parameters) + "true_density");
}

Json json_of(const PointFields& fields, const PointResult& result) {
    Json json = Json::object();
    for (const PointField& field : fields) json[field.name] = field.of(result);
    return json;
}

std::string curve_text(const Curve& curve, std::initializer_list<std::string_view> statistics) {
    Json fields{{"observable", name_of(curve.observable)}, {"track", or_null(curve.track)}};
    for (const auto& [name, statistic] : reading_statistics) {
        if (statistics.size() > 0 && std::ranges::count(statistics, name) == 0) continue;
        LongList values;
        for (const Reading& reading : curve.readings) values.add_text(or_null(reading.*statistic).dump());
        fields[name] = std::move(values).node();
    }
    return dump_with_lists(fields);
}

}  // namespace detail

using detail::Json;

void write_json(const Results& results, const Sink& write) {
    constexpr int results_format = 1;
    const std::vector<std::uint64_t>& seeds = results.seeds;
    // Apart from the points, which hold nothing that depends on a store's history.
    detail::LongList numbers;
    detail::LongList missing;
    const TableRows rows = detail::rows_of(results);
    for (const std::size_t point : rows.points) {
        numbers.add(results.points[point].number);
        missing.add(results.points[point].missing);
    }
    const Json frame{{"format", results_format},
                     {"version", version()},
                     {"stream", stream_version},
                     {"seed", seeds.size() == 1 ? Json(seeds.front()) : Json(nullptr)},
                     {"seeds", seeds},
                     {"backend", results.backend},
                     {"seconds", results.seconds},
                     {"confidence", results.confidence},
                     {"point_numbers", std::move(numbers).node()},
                     {"missing", std::move(missing).node()},
                     {"points", Json::array()}};
    // The points go into the frame's last list one at a time; a whole sweep's histograms would be large as a tree.
    const std::string text = detail::dump_with_lists(frame);
    const std::size_t inside_list = text.rfind(']');
    write(text.substr(0, inside_list));
    const detail::PointFields all = detail::json_fields(results);
    for (std::size_t row = 0; row < rows.points.size(); ++row) {
        Json fields = detail::json_of(all, results.points[rows.points[row]]);
        for (const auto& [name, label] : rows.labels[row]) fields["labels"][name] = label;
        write(row == 0 ? "\n" : ",\n");
        write(detail::dump_with_lists(fields));
    }
    write("\n" + text.substr(inside_list) + "\n");
}

std::string history_json_text(const std::vector<HistoryEntry>& history) {
    return detail::history_json(history).dump(2);
}

std::string verification_json_text(const Verification& verification) {
    detail::LongList points;
    for (const VerifiedPoint& one : verification.points) {
        Json fields = detail::paper_point_json(one.point);
        fields.update({{"point", one.number},
                       {"seed", one.seed},
                       {"trials", one.trials},
                       {"rerun", one.rerun},
                       {"difference", detail::or_null(one.difference)}});
        fields.update(detail::added_point_json(one.point));
        points.add_text(fields.dump());
    }
    return detail::dump_with_lists({{"passed", verification.passed()},
                                    {"whole", verification.is_whole()},
                                    {"version", version()},
                                    {"hardware", verification.hardware},
                                    {"points", std::move(points).node()}});
}

std::string json_text(const Point& point) { return detail::point_json(point).dump(); }

}  // namespace ringmarch
