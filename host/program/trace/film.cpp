#include "trace/film.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdlib>

#include "ringmarch/error.hpp"
#include "ringmarch/theory.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {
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
    FilmFrame kept{frame.steps, arena, {}, {}, {}, {}, 0, 0};
    if (frame.led_here != nullptr) {
        kept.conflicts = frame.led_here->conflicts;
        kept.switches = frame.led_here->switches;
    }
    std::ranges::transform(segments_of(arena), std::back_inserter(kept.segments), arc_of);
    for (const auto& [clockwise, counterclockwise] : deadlocks_of(arena))
        kept.deadlocks.push_back({clockwise.track, clockwise.tail, counterclockwise.tail, Cell::empty});
    int lead = 0;
    int local_leads = 0;
    for (int track = 0; track < arena.tracks(); ++track) {
        const int before = lead;
        for (int x = 0; x < arena.length(); ++x) lead += static_cast<int>(arena.at(x, track));
        local_leads += std::abs(lead - before);
    }
    const double locusts = std::max(arena.locusts(), 1);
    kept.order = std::abs(lead) / locusts;
    kept.local_order = local_leads / locusts;
    return kept;
}

}  // namespace

Film record_film(TraceRequest request, FilmOptions options, const FilmLimits& limits) {
    const auto cells = static_cast<std::uint64_t>(request.point.n) * request.point.k;
    if (cells > most_ring_cells) {
        throw InputError(fmt::format("rings show at most {} cells, and this arena has {}; draw it as a .png",
                                     with_commas(most_ring_cells), with_commas(cells)));
    }
    const TrialResult result = result_of(request);
    const std::uint64_t wanted_end = std::max(std::min(request.to, result.steps), request.from);
    const std::uint64_t most_gaps = std::min(limits.frames, limits.cells / cells) - 1;
    std::uint64_t span = std::min(wanted_end - request.from, most_cell_steps / (cells + cells_like_one_step));
    const std::uint64_t every = options.every.value_or(std::max<std::uint64_t>((span + most_gaps - 1) / most_gaps, 1));
    span = std::min(span, every * most_gaps);
    request.to = request.from + span;

    std::vector<std::string> cuts;
    if (request.from > 0 || request.to < result.steps) {
        cuts.push_back(fmt::format("Windowed: steps {} to {} of {}{}.", with_commas(request.from),
                                   with_commas(request.to), with_commas(result.steps),
                                   request.to < wanted_end ? ", as many as fit; --from moves the window" : ""));
    }
    if (every > 1 && span > 1) {
        cuts.push_back(
            fmt::format("Thinned: one step in {} is shown, with that step's marks alone.", with_commas(every)));
    }
    Film film{std::move(options),
              describe(request.point),
              fmt::format("Trial {} of seed {}, until {}; {}", request.trial, request.seed,
                          name_of(request.point.until), describe(result)),
              fmt::format("{}", fmt::join(cuts, " ")),
              {}};
    show_window(request, [&](const Frame& frame) {
        if ((frame.steps - request.from) % every == 0 || frame.steps == request.to)
            film.frames.push_back(film_frame(frame));
    });
    return film;
}

}  // namespace ringmarch::detail
