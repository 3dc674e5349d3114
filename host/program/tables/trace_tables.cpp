#include "tables/tables.hpp"

namespace ringmarch::detail {
namespace {

char symbol_of(Cell heading) { return heading == Cell::clockwise ? '>' : '<'; }

/// Both ends in the order of x: `>3-7`, `<28-1`.
std::string span_of(const Group& group) {
    if (group.size == 1) return fmt::format("{}{}", symbol_of(group.heading), group.head);
    const bool clockwise = group.heading == Cell::clockwise;
    return fmt::format("{}{}-{}", symbol_of(group.heading), clockwise ? group.tail : group.head,
                       clockwise ? group.head : group.tail);
}

/// Remarks on each track, in labelled lists.
class Margin {
  public:
    explicit Margin(const Arena& arena) : lines_(arena.tracks()), labels_(arena.tracks()) {}

    void add(int track, std::string_view label, const std::string& item) {
        if (labels_[track] != label) lines_[track] += fmt::format("{}{}", lines_[track].empty() ? "  " : "; ", label);
        labels_[track] = label;
        lines_[track] += " " + item;
    }

    void write_beside(const Arena& arena, const Sink& write) const {
        const std::size_t digits = fmt::formatted_size("{}", arena.tracks() - 1);
        for (int track = 0; track < arena.tracks(); ++track) {
            write(fmt::format("  {:>{}}  {}{}\n", track, digits, arena.track_text(track), lines_[track]));
        }
    }

  private:
    std::vector<std::string> lines_;
    std::vector<std::string_view> labels_;
};

void write_march(const StepReport& report, bool phases, const Sink& write) {
    if (phases) {
        const auto places =
            mapped(report.threatened, [](Position at) { return fmt::format("({}, {})", at.x, at.track); });
        write(places.empty() ? "  look: nobody is threatened\n"
                             : fmt::format("  look: threatened at {}\n", fmt::join(places, " ")));
    }
    for (const Conflict& conflict : report.conflicts) {
        write(fmt::format("  conflict at ({}, {}): {} wins\n", conflict.at.x, conflict.at.track,
                          symbol_of(conflict.winner)));
    }
    if (!phases) return;
    write("  after the march:\n");
    Margin(report.marched).write_beside(report.marched, write);
}

void write_frame(const Frame& frame, bool phases, const Sink& write) {
    write(fmt::format("\nstep {}\n", frame.steps));
    if (frame.led_here != nullptr) {
        write_march(*frame.led_here, phases, write);
        for (const Switch& move : frame.led_here->switches) {
            write(fmt::format("  {} switch from ({}, {}) to track {}\n", move.erratic ? "erratic" : "rational",
                              move.from.x, move.from.track, move.to_track));
        }
        const std::vector<Position>& reversals = frame.led_here->reversals;
        for (const Position& at : reversals) write(fmt::format("  reversal at ({}, {})\n", at.x, at.track));
        if (phases) write(reversals.empty() ? "  after the switches:\n" : "  after the switches and reversals:\n");
    }
    Margin margin(frame.arena);
    for (const Group& segment : segments_of(frame.arena)) margin.add(segment.track, "segments", span_of(segment));
    for (const Group& set : compact_sets_of(frame.arena)) margin.add(set.track, "compact", span_of(set));
    for (const Deadlock& pair : deadlocks_of(frame.arena)) {
        margin.add(pair.clockwise.track, "deadlocked", span_of(pair.clockwise) + "|" + span_of(pair.counterclockwise));
    }
    margin.write_beside(frame.arena, write);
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

void write_trace_text(const TraceRequest& request, const Sink& write) {
    const std::string ending = replay(request, [&](const Frame& frame) {
        if (frame.steps == request.from) {
            write(fmt::format("trial {} of seed {}: {}, until {}\nplaces are (x, track), from 0\n", request.trial,
                              request.seed, describe(request.point), name_of(request.point.until)));
        }
        write_frame(frame, request.phases, write);
    });
    write("\n" + ending + "\n");
}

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
