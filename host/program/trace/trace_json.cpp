#include "ringmarch/formats.hpp"
#include "ringmarch/theory.hpp"
#include "text/json.hpp"
#include "trace/trace_formats.hpp"

namespace ringmarch::detail {
namespace {

template <class Item, class Convert>
Json list_of(const std::vector<Item>& items, const Convert& convert) {
    Json list = Json::array();
    for (const Item& item : items) list.push_back(convert(item));
    return list;
}

Json heading_json(Cell heading) { return heading == Cell::clockwise ? ">" : "<"; }
Json position_json(const Position& at) { return {{"x", at.x}, {"track", at.track}}; }

Json group_json(const Group& group) {
    return {{"track", group.track},
            {"heading", heading_json(group.heading)},
            {"tail", group.tail},
            {"head", group.head},
            {"size", group.size}};
}

Json deadlock_json(const Deadlock& pair) {
    return {{"clockwise", group_json(pair.clockwise)}, {"counterclockwise", group_json(pair.counterclockwise)}};
}

Json conflict_json(const Conflict& conflict) {
    return {{"x", conflict.at.x}, {"track", conflict.at.track}, {"winner", heading_json(conflict.winner)}};
}

Json switch_json(const Switch& move) {
    return {{"x", move.from.x}, {"track", move.from.track}, {"to_track", move.to_track}, {"erratic", move.erratic}};
}

Json frame_json(const Frame& frame, bool phases) {
    const StepReport nothing;
    const StepReport& report = frame.led_here != nullptr ? *frame.led_here : nothing;
    Json json{{"step", frame.steps},
              {"arena", frame.arena.text()},
              {"segments", list_of(segments_of(frame.arena), group_json)},
              {"compact_sets", list_of(compact_sets_of(frame.arena), group_json)},
              {"deadlocks", list_of(deadlocks_of(frame.arena), deadlock_json)},
              {"conflicts", list_of(report.conflicts, conflict_json)},
              {"switches", list_of(report.switches, switch_json)}};
    if (phases && frame.led_here != nullptr) {
        json["threatened"] = list_of(report.threatened, position_json);
        json["marched"] = report.marched.text();
    }
    json["reversals"] = list_of(report.reversals, position_json);
    return json;
}

}  // namespace

void write_trace_json(const TraceRequest& request, const Sink& write, void (*flush)()) {
    const std::optional<TrialResult> seen =
        show_window(request, [&](const Frame& frame) { write(frame_json(frame, request.phases).dump() + "\n"); });
    // Programs rely on an outcome in the last line, however long that takes. They get the window first.
    flush();
    const TrialResult result = seen ? *seen : result_of(request);
    const Json ending{{"outcome", name_of(result.outcome)},
                      {"steps", result.steps},
                      {"trial", request.trial},
                      {"seed", request.seed},
                      {"point", Json::parse(json_text(request.point))}};
    write(ending.dump() + "\n");
}

}  // namespace ringmarch::detail
