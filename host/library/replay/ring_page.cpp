#include <boost/algorithm/string/replace.hpp>

#include "model/arena.hpp"
#include "replay/replay.hpp"
#include "ringmarch/theory.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

/// The files of `page/`, which the build puts together. The data goes in the place of `{{film}}`.
std::string_view page_template();

namespace {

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
        throw InputError(
            fmt::format("rings show at most {} cells, and this arena has {}; `trace` can draw it as a .png",
                        with_commas(most_ring_cells), with_commas(cells)));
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
