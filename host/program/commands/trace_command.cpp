#include <fmt/format.h>

#include "commands/commands.hpp"
#include "commands/show_results.hpp"
#include "options/flags.hpp"
#include "plots/ring_animation.hpp"
#include "plots/space_time.hpp"
#include "plots/stamp.hpp"
#include "replay/ring_page.hpp"
#include "terminal/console.hpp"
#include "text/strings.hpp"
#include "trace/choice.hpp"
#include "trace/trace_formats.hpp"

namespace ringmarch::detail {
namespace {

void write_replay(const std::filesystem::path& file, bool as_page, const TraceRequest& request, FilmOptions options) {
    const Film film = record_film(request, std::move(options), as_page ? page_limits : animation_limits);
    const std::string bytes = as_page ? ring_page(film) : ring_animation(film);
    if (file.has_parent_path()) std::filesystem::create_directories(file.parent_path());
    write_stamped(file, bytes);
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
        write_replay(*picture, ending == ".html", request, std::move(options));
        return;
    }
    for (const char* key : {"marks", "every", "speed"}) {
        if (const Setting* setting = flags.find(key))
            setting->refuse({"is for a replay; add ", Mention{"out", "FILE.html"}, " or .gif"});
    }
    if (picture) {
        if (!Figure::can_be(ending))
            flags.find("out")->refuse("must end in .png, .svg or .pdf, or for a replay in .html or .gif");
        Figure figure(*picture, given.inputs);
        const std::string course = draw_space_time(figure, request);
        print(fmt::format("{}\n{}\n", figure.draw(), course));
    } else if (json) {
        write_trace_json(request, print, flush_output);
    } else {
        write_trace_text(request, print);
    }
}

}  // namespace ringmarch::detail
