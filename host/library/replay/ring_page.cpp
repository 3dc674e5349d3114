#include "replay/ring_page.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <string_view>

#include "model/leads.hpp"
#include "ringmarch/error.hpp"
#include "ringmarch/theory.hpp"
#include "text/json.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

/// The files of `page/`, which the build puts together. The data goes in the place of `{{film}}`.
std::string_view page_template();

namespace {

constexpr std::uint64_t most_ring_cells = 100'000;
/// Steps between frames are taken cell by cell too. This many take some seconds.
constexpr std::uint64_t most_cell_steps = 200'000'000;
constexpr std::uint64_t cells_like_one_step = 50;

Arc arc_of(const Group& group) {
    const bool clockwise = group.heading == Cell::clockwise;
    return {group.track, clockwise ? group.tail : group.head, clockwise ? group.head : group.tail, group.heading};
}

FilmFrame film_frame(const Frame& frame) {
    const Arena& arena = frame.arena;
    FilmFrame kept{frame.steps, arena, {}, {}, {}, {}, {}, 0, 0};
    if (frame.led_here != nullptr) {
        kept.conflicts = frame.led_here->conflicts;
        kept.switches = frame.led_here->switches;
        kept.reversals = frame.led_here->reversals;
    }
    std::ranges::transform(segments_of(arena), std::back_inserter(kept.segments), arc_of);
    for (const auto& [clockwise, counterclockwise] : deadlocks_of(arena))
        kept.deadlocks.push_back({clockwise.track, clockwise.tail, counterclockwise.tail, Cell::empty});
    const Leads leads = leads_of(arena);
    const double locusts = std::max(arena.locusts(), 1);
    kept.order = leads.overall / locusts;
    kept.local_order = leads.by_track / locusts;
    return kept;
}

Json arcs_json(const std::vector<Arc>& arcs) {
    Json list = Json::array();
    for (const Arc& arc : arcs) list.push_back({arc.track, arc.first, arc.last, static_cast<int>(arc.heading)});
    return list;
}

/// `page/film.js` has the types.
Json film_frame_json(const FilmFrame& frame) {
    std::string cells = frame.arena.text();
    std::ranges::replace(cells, '>', 'R');
    std::ranges::replace(cells, '<', 'L');
    Json conflicts = Json::array();
    for (const Conflict& conflict : frame.conflicts) conflicts.push_back({conflict.at.track, conflict.at.x});
    Json switches = Json::array();
    for (const Switch& move : frame.switches)
        switches.push_back({move.from.track, move.from.x, move.to_track, move.erratic});
    Json reversals = Json::array();
    for (const Position& at : frame.reversals) reversals.push_back({at.track, at.x});
    return {{"step", frame.steps},
            {"cells", cells},
            {"conflicts", conflicts},
            {"switches", switches},
            {"reversals", reversals},
            {"segments", arcs_json(frame.segments)},
            {"deadlocks", arcs_json(frame.deadlocks)},
            {"order", frame.order},
            {"localOrder", frame.local_order}};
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

Film record_film(TraceRequest request, FilmOptions options, const FilmLimits& limits) {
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
    Film film{std::move(options),
              describe(request.point),
              fmt::format("Trial {} of seed {}, until {}; {}", request.trial, request.seed,
                          name_of(request.point.until), course.words),
              fmt::format("{}", fmt::join(cuts, " ")),
              {},
              request.point.reversal > 0};
    show_window(request, [&](const Frame& frame) {
        if ((frame.steps - request.from) % every == 0 || frame.steps == request.to)
            film.frames.push_back(film_frame(frame));
    });
    return film;
}

std::string film_json(const Film& film) {
    const Arena& arena = film.frames.front().arena;
    Json json{{"title", film.title},
              {"subtitle", film.subtitle},
              {"cuts", film.cuts},
              {"command", film.options.command},
              {"length", arena.length()},
              {"tracks", arena.tracks()},
              {"speed", film.options.frames_a_second},
              {"segments", film.options.segments},
              {"deadlocks", film.options.deadlocks},
              {"canReverse", film.can_reverse}};
    Json& frames = json["frames"] = Json::array();
    for (const FilmFrame& frame : film.frames) frames.push_back(film_frame_json(frame));
    // A path need not be UTF-8.
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

std::string ring_page(const Film& film) {
    // All of the user's text is in this data, where only a `<` could begin markup.
    const std::string data = boost::replace_all_copy(film_json(film), "<", "\\u003c");
    return boost::replace_first_copy(std::string(page_template()), "{{film}}", data);
}

}  // namespace ringmarch::detail
