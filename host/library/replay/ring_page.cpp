#include "replay/ring_page.hpp"

#include <boost/algorithm/string/replace.hpp>

#include "replay/page_template.hpp"
#include "text/json.hpp"

namespace ringmarch::detail {
namespace {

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
