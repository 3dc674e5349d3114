#include "replay/replay.hpp"

#include <boost/algorithm/string/replace.hpp>
#include <iterator>

#include "engines/fleet.hpp"
#include "model/arena.hpp"
#include "ringmarch/theory.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

/// The trial's next step, as it was taken under `steering`.
const StepReport& retrace_step(Trial& trial, const Steering& steering) {
    const auto chosen = steering.choices.find(trial.steps());
    if (chosen == steering.choices.end()) return trial.step();
    Willing willing(trial.arena().tracks(), std::vector<bool>(trial.arena().length()));
    for (const Position& locust : chosen->second) willing[locust.track][locust.x] = true;
    return trial.step(willing);
}

void stop_if_cancelled(const TraceRequest& request) {
    if (RunControl{request.cancel}.cancelled()) throw Error("the replay was cancelled");
}

std::string going_words(std::uint64_t steps) { return fmt::format("not ended after {} steps", steps); }

constexpr std::uint64_t most_ring_cells = 100'000;
/// Steps between frames are taken cell by cell too. This many take some seconds.
constexpr std::uint64_t most_cell_steps = 200'000'000;
constexpr std::uint64_t cells_like_one_step = 50;

Json film_frame(const Frame& frame) {
    const Arena& arena = frame.arena;
    std::string cells = arena.text();
    std::ranges::replace(cells, '>', 'R');
    std::ranges::replace(cells, '<', 'L');
    Json json{{"step", frame.steps}, {"cells", cells}};
    for (const char* list : {"conflicts", "switches", "reversals", "segments", "deadlocks"}) json[list] = Json::array();
    if (const StepReport* step = frame.led_here) {
        for (const auto& [at, winner] : step->conflicts) json["conflicts"].push_back({at.track, at.x});
        for (const Switch& move : step->switches)
            json["switches"].push_back({move.from.track, move.from.x, move.to_track, move.erratic});
        for (const Position& at : step->reversals) json["reversals"].push_back({at.track, at.x});
    }
    // An arc goes clockwise from its first cell to its last. A deadlock has both headings, and so 0.
    for (const auto& [track, heading, tail, head, size] : segments_of(arena)) {
        const bool clockwise = heading == Cell::clockwise;
        json["segments"].push_back({track, clockwise ? tail : head, clockwise ? head : tail, clockwise ? 1 : -1});
    }
    for (const auto& [clockwise, counterclockwise] : deadlocks_of(arena))
        json["deadlocks"].push_back({clockwise.track, clockwise.tail, counterclockwise.tail, 0});
    const Leads leads = leads_of(arena);
    const double locusts = std::max(arena.locusts(), 1);
    json.update({{"order", leads.overall / locusts}, {"localOrder", leads.by_track / locusts}});
    return json;
}

}  // namespace

TraceRequest with_step_limit(TraceRequest request) {
    request.point = with_step_limit(std::move(request.point));
    return request;
}

std::string describe(const TrialResult& result) {
    if (result.outcome == Outcome::finished) return fmt::format("finished: T = {}", result.steps);
    if (result.outcome == Outcome::censored) return fmt::format("censored after {} steps", result.steps);
    return fmt::format("never: after {} steps, no conflict can recur", result.steps);
}

std::uint64_t read_trial_index(const Settings& settings) {
    return settings.count("trial", 0, max_trials - 1).value_or(0);
}

std::optional<TrialResult> show_window(const TraceRequest& request, const std::function<void(const Frame&)>& show) {
    const Steering& steering = request.steering;
    // One step early, so that the first state comes with what led to it.
    const std::uint64_t early = request.from > 0 ? request.from - 1 : 0;
    Trial trial(request.point, request.seed, request.trial,
                steering.choices.empty() ? early : std::min(early, steering.choices.begin()->first));
    if (request.from == 0) show({0, trial.arena(), nullptr});
    const auto is_over = [&] {
        return steering.choices.empty() ? trial.result().has_value() : trial.steps() == steering.steps;
    };
    while (!is_over() && trial.steps() < request.to) {
        stop_if_cancelled(request);
        const StepReport& report = retrace_step(trial, steering);
        if (trial.steps() >= request.from) show({trial.steps(), trial.arena(), &report});
    }
    if (trial.steps() < request.from) {
        throw ParameterError({"from", std::to_string(request.from)},
                             fmt::format("the trial ends after {} steps", trial.steps()));
    }
    return trial.result();
}

TrialResult result_of(const TraceRequest& request) {
    // An engine can be cancelled, though its vector lanes are wasted on one trial.
    if (request.cancel == nullptr)
        return Trial(request.point, request.seed, request.trial, max_step_limit).result().value();
    std::vector<TrialResult> results;
    make_engine(Backend::cpu)
        ->run(request.point, request.seed, {request.trial, request.trial + 1}, {request.cancel, &results});
    stop_if_cancelled(request);
    return results.at(0);
}

Course course_of(const TraceRequest& request) {
    const Steering& steering = request.steering;
    if (!steering.choices.empty()) {
        return {steering.steps, true,
                "under a policy, " + (steering.ending ? describe(*steering.ending) : going_words(steering.steps))};
    }
    constexpr double work_ahead = 5e6;
    const std::uint64_t limit = step_limit(request.point);
    const double horizon = static_cast<double>(request.to) + 1 + work_ahead / work_of_step(request.point);
    // The step limit is no part of a trial's stream.
    TraceRequest shortened{request.point, request.seed, request.trial};
    shortened.cancel = request.cancel;
    shortened.point.max_steps = static_cast<std::uint64_t>(std::min(horizon, static_cast<double>(limit)));
    const TrialResult result = result_of(shortened);
    const bool is_whole = result.outcome != Outcome::censored || result.steps == limit;
    return {result.steps, is_whole, is_whole ? describe(result) : going_words(result.steps)};
}

/// The files of `page/`, which the build puts together. The data goes in the place of `{{film}}`.
std::string_view page_template();

FilmOptions read_film_options(const Settings& settings) {
    constexpr int fastest = 50;  // Viewers slow a GIF down if it asks for more.
    FilmOptions options;
    options.every = settings.count("every", 1, max_step_limit);
    options.frames_a_second = static_cast<int>(settings.count("speed", 1, fastest).value_or(options.frames_a_second));
    const Setting* marks = settings.find("marks");
    if (marks == nullptr) return options;
    for (const std::string_view item : split(marks->text, ',')) {
        const std::string name = as_word(item);
        if (name != "segments" && name != "deadlocks") marks->refuse("must be segments, deadlocks, or both");
        (name == "segments" ? options.segments : options.deadlocks) = true;
    }
    return options;
}

Json record_film(TraceRequest request, const FilmOptions& options, const FilmLimits& limits) {
    const auto cells = static_cast<std::uint64_t>(request.point.n) * request.point.k;
    if (cells > most_ring_cells) {
        throw bad_input("rings show at most {} cells, and this arena has {}; `trace` can draw it as a .png",
                        with_commas(most_ring_cells), with_commas(cells));
    }
    const std::uint64_t most_gaps = std::min(limits.frames, limits.cells / cells) - 1;
    const std::uint64_t most_span = most_cell_steps / (cells + cells_like_one_step);
    const std::uint64_t asked_end = request.to;
    request.to = std::min(asked_end, request.from + most_span);
    const Course course = course_of(request);
    const std::uint64_t wanted_end = std::max(std::min(asked_end, course.steps), request.from);
    std::uint64_t span = std::min(wanted_end - request.from, most_span);
    const std::uint64_t every = options.every.value_or(std::max<std::uint64_t>((span + most_gaps - 1) / most_gaps, 1));
    span = std::min(span, every * most_gaps);
    request.to = request.from + span;

    std::vector<std::string> cuts;
    if (request.from > 0 || request.to < course.steps) {
        cuts.push_back(fmt::format(
            "Windowed: steps {} to {} of {}{}{}.", with_commas(request.from), with_commas(request.to),
            course.is_whole ? "" : "over ", with_commas(course.steps),
            request.to < wanted_end ? fmt::format(", as many as fit; {} moves the window", options.spelling({"from"}))
                                    : ""));
    }
    if (every > 1 && span > 1) {
        cuts.push_back(
            fmt::format("Thinned: one step in {} is shown, with that step's marks alone.", with_commas(every)));
    }
    Json film{{"title", describe(request.point)},
              {"subtitle", fmt::format("Trial {} of seed {}, until {}; {}", request.trial, request.seed,
                                       name_of(request.point.until), course.words)},
              {"cuts", fmt::to_string(fmt::join(cuts, " "))},
              {"command", options.command},
              {"length", request.point.n},
              {"tracks", request.point.k},
              {"speed", options.frames_a_second},
              {"segments", options.segments},
              {"deadlocks", options.deadlocks},
              {"canReverse", request.point.reversal > 0}};
    show_window(request, [&](const Frame& frame) {
        if ((frame.steps - request.from) % every == 0 || frame.steps == request.to)
            film["frames"].push_back(film_frame(frame));
    });
    return film;
}

std::string ring_page(const Json& film) {
    // All of the user's text is in this data, where only a `<` could begin markup.
    const std::string data = boost::replace_all_copy(dump_leniently(film), "<", "\\u003c");
    return boost::replace_first_copy(std::string(page_template()), "{{film}}", data);
}

}  // namespace ringmarch::detail
