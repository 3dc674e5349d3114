#include "formats/fields.hpp"
#include "store/store.hpp"

namespace ringmarch {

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
