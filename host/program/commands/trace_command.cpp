#include <fmt/format.h>

#include "commands/arguments.hpp"
#include "commands/commands.hpp"
#include "pictures/painter.hpp"
#include "replay/ring_page.hpp"
#include "terminal/console.hpp"
#include "text/json.hpp"
#include "text/strings.hpp"
#include "trace/trace.hpp"

namespace ringmarch::detail {
namespace {

/// Those of a GIF: some megabytes, and some seconds to draw.
constexpr FilmLimits animation_limits{300, 500'000};

void draw_animation(const std::filesystem::path& file, const Inputs& inputs, const Film& film) {
    // A GIF counts the time between its frames in hundredths of a second.
    const int asked = film.options.frames_a_second;
    if (100 % asked != 0) {
        tell_warning({Mention{"speed", std::to_string(asked)},
                      fmt::format(": this GIF plays {:.3g} frames a second, since it can only wait whole hundredths of "
                                  "a second; 1, 2, 4, 5, 10, 20, 25 and 50 are exact",
                                  100 / std::round(100.0 / asked))});
    }
    Painter(file, inputs).draw({{film_json(film)}, "figure = drawing.rings(data[0])\n"});
}

void draw_space_time(const std::filesystem::path& file, const Inputs& inputs, const TraceRequest& request) {
    constexpr std::uint64_t most_cells = 4'000'000;
    const Point& point = request.point;
    const std::uint64_t most_rows = most_cells / (static_cast<std::uint64_t>(point.n) * point.k);
    Painter painter(file, inputs);
    Json data{{"n", point.n}, {"k", point.k}, {"from", request.from}};
    const std::string course = replay(request, [&](const Frame& frame) {
        if (frame.steps - request.from >= most_rows) {
            throw InputError(fmt::format(
                "a picture of this arena holds at most {} steps; pick a window with --from and --to", most_rows));
        }
        data["arenas"].push_back(frame.arena.text());
    });
    data["title"] = fmt::format("{}\ntrial {} of seed {}; {}", describe(point), request.trial, request.seed, course);
    const std::string written = painter.draw({{data.dump()},
                                              "figure, panels = drawing.figure(inches=(7.5, 6))\n"
                                              "drawing.space_time(panels[0], data[0])\n"});
    print(fmt::format("{}\n{}\n", written, course));
}

void write_replay(const std::filesystem::path& file, const Inputs& inputs, bool as_page, const TraceRequest& request,
                  FilmOptions options) {
    const Film film = record_film(request, std::move(options), as_page ? page_limits : animation_limits);
    if (as_page) {
        if (file.has_parent_path()) std::filesystem::create_directories(file.parent_path());
        write_stamped(file, ring_page(film));
    } else {
        draw_animation(file, inputs, film);
    }
    print(fmt::format("wrote {}, with {} frame{}\n{}\n", file.string(), film.frames.size(),
                      film.frames.size() == 1 ? "" : "s", film.subtitle));
    if (!film.cuts.empty()) print(film.cuts + "\n");
}

}  // namespace

void trace_command(const Arguments& arguments) {
    const bool from_store = names_a_store(arguments);
    const Configured given =
        from_store ? Configured{arguments.flags, {.stores = arguments.operand_paths()}} : arguments.with_config();
    const Settings& settings = given.settings;
    TraceRequest request = from_store ? choose_stored(given.inputs.stores.front(), settings) : choose_configured(given);
    request.trial = read_trial_index(settings);
    read_window(settings, request);
    request.phases = settings.find("phases") != nullptr;

    // A config's `out` and `format` are those of its run.
    const Settings& flags = arguments.flags;
    const bool json = wants_json(flags);
    const std::optional<std::string> picture = flags.path("out");
    const std::string ending = lower_case(std::filesystem::path(picture.value_or("")).extension().string());
    if (picture && (ending == ".html" || ending == ".gif")) {
        given.inputs.protect_from(*picture, flags.find("out")->mention());
        FilmOptions options = read_film_options(flags);
        options.command = arguments.command_line();
        options.spelling = [](const Mention& mention) { return flag_of(mention.parameter); };
        write_replay(*picture, given.inputs, ending == ".html", request, std::move(options));
        return;
    }
    for (const char* key : {"marks", "every", "speed"}) {
        if (const Setting* setting = flags.find(key))
            setting->refuse({"is for a replay; add ", Mention{"out", "FILE.html"}, " or .gif"});
    }
    if (picture) {
        if (!is_still_picture(ending))
            flags.find("out")->refuse("must end in .png, .svg or .pdf, or for a replay in .html or .gif");
        draw_space_time(*picture, given.inputs, request);
    } else if (json) {
        write_trace_json(request, print, flush_output);
    } else {
        write_trace_text(request, print);
    }
}

}  // namespace ringmarch::detail
