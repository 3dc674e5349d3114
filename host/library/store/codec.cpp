#include "store/codec.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "ringmarch/arena.hpp"

namespace ringmarch::detail {
namespace {

constexpr std::array<std::string_view, std::variant_size_v<Start>> start_names{"density", "locusts", "two-segments",
                                                                               "layout"};

void require(bool holds, const char* what) {
    if (!holds) throw std::runtime_error(what);
}

int size_from(const Json& json) {
    const std::uint64_t size = count_from(json);
    require(size <= max_cells, "a size is past the limit");
    return static_cast<int>(size);
}

Start start_from(const Json& json) {
    const auto kind = json.at("start").get<std::string>();
    if (kind == start_names[0]) return Density{json.at("density").get<double>()};
    if (kind == start_names[1]) return Locusts{size_from(json.at("locusts"))};
    if (kind == start_names[2]) return TwoSegments{size_from(json.at("locusts"))};
    require(kind == start_names[3], "the start is of no known kind");
    return Layout{json.at("layout").get<std::string>()};
}

Point point_from(const Json& json) {
    const auto until = json.at("until").get<std::string>();
    require(until == name_of(Goal::local) || until == name_of(Goal::global), "the goal is of no known kind");
    Point point{size_from(json.at("n")),
                size_from(json.at("k")),
                start_from(json),
                json.at("q").get<double>(),
                json.at("p").get<double>(),
                json.at("r").get<double>(),
                until == name_of(Goal::local) ? Goal::local : Goal::global,
                count_from(json.at("max_steps"))};
    validate(point);
    return point;
}

StepCount steps_from(const std::string& digits) {
    constexpr std::size_t most_digits = 30;
    require(
        !digits.empty() && digits.size() <= most_digits && digits.find_first_not_of("0123456789") == std::string::npos,
        "the steps are not a count");
    StepCount steps = 0;
    for (const char digit : digits) steps = 10 * steps + static_cast<unsigned>(digit - '0');
    return steps;
}

std::uint64_t trials_from(const Json& json) {
    const std::uint64_t trials = count_from(json);
    require(trials <= max_trials, "a number of trials is past the limit");
    return trials;
}

double share_from(const Json& json) {
    const auto share = json.get<double>();
    require(share > 0 && share < 1, "a share is not between 0 and 1");
    return share;
}

}  // namespace

std::uint64_t count_from(const Json& json) {
    require(json.is_number_unsigned(), "a count is not a whole number");
    return json.get<std::uint64_t>();
}

Json parse_shallow_json(std::string_view text) {
    constexpr int deepest = 8;
    int depth = 0;
    bool quoted = false;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const char symbol = text[index];
        if (symbol == '\\') ++index;
        if (symbol == '"') quoted = !quoted;
        if (quoted) continue;
        if (symbol == '[' || symbol == '{') require(++depth <= deepest, "it is nested too deeply");
        if (symbol == ']' || symbol == '}') --depth;
    }
    return Json::parse(text);
}

Json point_json(const Point& point) {
    const auto* density = std::get_if<Density>(&point.start);
    const auto* layout = std::get_if<Layout>(&point.start);
    return {{"n", point.n},
            {"k", point.k},
            {"density", density != nullptr ? Json(density->chance) : Json(nullptr)},
            {"locusts", or_null(fixed_locusts(point))},
            {"q", point.q},
            {"p", point.p},
            {"r", point.r},
            {"until", name_of(point.until)},
            {"max_steps", point.max_steps},
            {"start", start_names[point.start.index()]},
            {"layout", layout != nullptr ? Json(layout->text) : Json(nullptr)}};
}

Json tally_json(const Tally& tally) {
    Json::array_t times;
    Json::array_t counts;
    for (const Bin& bin : tally.histogram) {
        times.emplace_back(bin.steps);
        counts.emplace_back(bin.count);
    }
    Json json{{"finished", tally.finished},
              {"never", tally.never},
              {"censored", tally.censored},
              {"clockwise", tally.clockwise},
              {"steps", fmt::format("{}", tally.steps)},
              {"longest",
               tally.longest ? Json{{"seed", tally.longest->seed}, {"trial", tally.longest->trial}} : Json(nullptr)},
              {"times", nullptr},
              {"counts", nullptr}};
    json["times"] = std::move(times);
    json["counts"] = std::move(counts);
    return json;
}

Tally tally_from(const Json& json) {
    Tally tally;
    tally.finished = trials_from(json.at("finished"));
    tally.never = trials_from(json.at("never"));
    tally.censored = trials_from(json.at("censored"));
    tally.clockwise = trials_from(json.at("clockwise"));
    tally.steps = steps_from(json.at("steps").get<std::string>());
    const Json& times = json.at("times");
    const Json& counts = json.at("counts");
    require(times.is_array() && counts.is_array() && times.size() == counts.size(),
            "the histogram's lists do not match");
    StepCount counted = 0;
    tally.histogram.reserve(times.size());
    for (std::size_t index = 0; index < times.size(); ++index) {
        const Bin bin{count_from(times[index]), trials_from(counts[index])};
        require(bin.count > 0 && (index == 0 || bin.steps > tally.histogram.back().steps),
                "the histogram is out of order");
        counted += bin.count;
        tally.histogram.push_back(bin);
    }
    require(counted == tally.finished && tally.clockwise <= tally.finished, "the counts do not add up");
    if (tally.finished > 0) {
        const Json& longest = json.at("longest");
        tally.longest = {tally.histogram.back().steps, count_from(longest.at("seed")),
                         trials_from(longest.at("trial"))};
    }
    return tally;
}

Json record_json(const Record& record) {
    Json ranges = Json::array();
    for (const TrialRange& range : record.done.ranges()) ranges.push_back({range.begin, range.end});
    Json json{{"point", point_json(record.point)},
              {"seed", record.seed},
              {"demand",
               {{"trials", record.demand.trials},
                {"precision", or_null(record.demand.precision)},
                {"confidence", record.demand.confidence}}},
              {"target", record.target},
              {"ranges", std::move(ranges)}};
    json["tally"] = tally_json(record.tally);
    return json;
}

Record record_from(const Json& json) {
    Record record;
    record.point = point_from(json.at("point"));
    record.seed = count_from(json.at("seed"));
    const Json& demand = json.at("demand");
    record.demand.trials = trials_from(demand.at("trials"));
    if (!demand.at("precision").is_null()) record.demand.precision = share_from(demand.at("precision"));
    record.demand.confidence = share_from(demand.at("confidence"));
    record.target = trials_from(json.at("target"));
    for (const Json& pair : json.at("ranges")) {
        const TrialRange range{trials_from(pair.at(0)), trials_from(pair.at(1))};
        require(range.begin >= record.done.end() && range.begin < range.end, "the ranges are out of order");
        record.done.add(range);
    }
    record.tally = tally_from(json.at("tally"));
    require(record.tally.trials() == record.done.size(), "a tally does not match its ranges");
    require(!record.tally.longest || record.tally.longest->steps <= step_limit(record.point),
            "a trial is past its step limit");
    return record;
}

}  // namespace ringmarch::detail
