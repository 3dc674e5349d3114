#include "formats/point_fields.hpp"
#include "ringmarch/formats.hpp"
#include "ringmarch/version.hpp"
#include "store/codec.hpp"

namespace ringmarch {
namespace {

using detail::Json;

Json timed_fields_of(const PointResult& result) {
    Json fields = detail::first_fields_of(result);
    Json& histogram = fields["histogram"] = Json::array();
    for (const Bin& bin : result.tally.histogram) histogram.emplace_back(Json::array_t{bin.steps, bin.count});
    fields.update(detail::later_fields_of(result));
    return fields;
}

}  // namespace

void write_json(const Results& results, const Sink& write) {
    constexpr int results_format = 1;
    const std::vector<std::uint64_t>& seeds = results.seeds;
    // Apart from the points, which hold nothing that depends on a store's history.
    Json numbers = Json::array();
    for (const PointResult& result : results.points) numbers.push_back(result.number);
    const Json frame{{"format", results_format},
                     {"version", version()},
                     {"stream", stream_version},
                     {"seed", seeds.size() == 1 ? Json(seeds.front()) : Json(nullptr)},
                     {"seeds", seeds},
                     {"backend", results.backend},
                     {"seconds", results.seconds},
                     {"confidence", results.confidence},
                     {"point_numbers", numbers},
                     {"points", Json::array()}};
    // The points go into the frame's last list one at a time; a whole sweep's histograms would be large as a tree.
    const std::string text = frame.dump();
    const std::size_t inside_list = text.rfind(']');
    write(text.substr(0, inside_list));
    for (const PointResult& result : results.points) {
        const Json fields =
            results.at.empty() ? timed_fields_of(result) : detail::observed_fields_of(result, results.confidence);
        write(&result == results.points.data() ? "\n" : ",\n");
        write(fields.dump());
    }
    write("\n" + text.substr(inside_list) + "\n");
}

std::string json_text(const Point& point) { return detail::point_json(point).dump(); }

}  // namespace ringmarch
