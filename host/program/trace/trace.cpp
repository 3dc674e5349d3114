#include "trace/trace.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ringmarch/config.hpp"
#include "ringmarch/formats.hpp"
#include "ringmarch/theory.hpp"
#include "schema/options.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {
namespace {

std::size_t read_point_number(const Settings& settings, std::size_t points) {
    const std::optional<std::uint64_t> number = settings.count("point", 0, points - 1);
    if (!number && points > 1)
        throw InputError(fmt::format("there are {} points; pick one with --point, from 0 to {}", points, points - 1));
    return number.value_or(0);
}

/// The point of that number in the config's store, if it is one of the config's `points`.
std::optional<Point> point_in_own_store(const Configured& given, const std::vector<Point>& points) {
    const Setting* out = given.config.find("out");
    const std::optional<std::uint64_t> number = given.settings.count("point", 0, max_trials);
    if (!number || out == nullptr || !is_store(out->text)) return std::nullopt;
    const Results stored = load(out->text);
    const auto found = std::ranges::find(stored.points, *number, &PointResult::number);
    if (found == stored.points.end()) return std::nullopt;
    Point piloted = found->point;
    piloted.max_steps = 0;
    const auto is_it = [&](const Point& point) { return point == found->point || point == piloted; };
    return std::ranges::any_of(points, is_it) ? std::optional(found->point) : std::nullopt;
}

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
        std::vector<std::string> places;
        places.reserve(report.threatened.size());
        for (const Position& at : report.threatened) places.push_back(fmt::format("({}, {})", at.x, at.track));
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

bool names_a_store(const Arguments& arguments) {
    if (arguments.operands.empty() || !is_store(arguments.operand_paths().front())) return false;
    // A bundled config's results are often in a folder of its name.
    return first_point_flag(arguments.flags) == nullptr || !is_bundled_config(arguments.operands.front());
}

TraceRequest choose_stored(const std::filesystem::path& store, const Settings& flags) {
    if (const Setting* flag = first_point_flag(flags))
        flag->refuse({"a store gives the whole point; pick one with ", Mention{"point"}});
    const Results results = load(store);
    if (results.points.empty()) throw InputError(store.string() + " holds no results");
    const PointResult& chosen =
        *std::ranges::find(results.points, read_point_number(flags, results.points.size()), &PointResult::number);
    const bool seed_given = flags.find("seed") != nullptr && !has_random_seed(flags);
    const std::uint64_t seed = seed_given ? read_seed(flags) : chosen.seeds.front();
    if (std::ranges::count(chosen.seeds, seed) == 0 || (!seed_given && chosen.seeds.size() > 1)) {
        throw InputError(fmt::format("point {} of {} was run under seed {}; pick one with --seed", chosen.number,
                                     store.string(), fmt::join(chosen.seeds, " and ")));
    }
    return {chosen.point, seed};
}

TraceRequest choose_configured(const Configured& given) {
    Settings settings = given.settings;
    // A random seed is that of the config's store, and the flag `--out` names a picture.
    if (const Setting* out = given.config.find("out")) settings.set(out->key, out->text, out->place);
    const std::vector<Point> points = read_points(settings);
    const std::optional<Point> stored = point_in_own_store(given, points);
    return with_step_limit(
        {stored ? *stored : points[read_point_number(settings, points.size())], read_seed(settings)});
}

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
