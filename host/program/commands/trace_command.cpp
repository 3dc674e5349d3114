#include "commands/commands.hpp"

namespace ringmarch::detail {
namespace {

std::size_t read_point_number(const Settings& settings, std::size_t points) {
    const std::optional<std::uint64_t> number = settings.count("point", 0, points - 1);
    if (!number && points > 1)
        throw bad_input("there are {} points; pick one with --point, from 0 to {}", points, points - 1);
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
    const auto is_it = [&](const Point& point) {
        return point == found->point || point == without_limit(found->point);
    };
    return std::ranges::any_of(points, is_it) ? std::optional(found->point) : std::nullopt;
}

/// Whether the operand is a store rather than a config.
bool names_a_store(const Arguments& arguments) {
    if (arguments.operands.empty() || !is_store(arguments.operand_paths().front())) return false;
    // A bundled config's results are often in a folder of its name.
    return first_point_flag(arguments.flags) == nullptr || !is_bundled_config(arguments.operands.front());
}

/// This and the next fill in only the point and the seed.
TraceRequest choose_stored(const fs::path& store, const Settings& flags) {
    if (const Setting* flag = first_point_flag(flags))
        flag->refuse({"a store gives the whole point; pick one with ", Mention{"point"}});
    const Results results = load(store);
    if (results.points.empty()) throw InputError(store.string() + " holds no results");
    const PointResult& chosen =
        *std::ranges::find(results.points, read_point_number(flags, results.points.size()), &PointResult::number);
    const bool seed_given = flags.find("seed") != nullptr && !has_random_seed(flags);
    const std::uint64_t seed = seed_given ? read_seed(flags) : chosen.seeds.front();
    if (std::ranges::count(chosen.seeds, seed) == 0 || (!seed_given && chosen.seeds.size() > 1)) {
        throw bad_input("point {} of {} was run under seed {}; pick one with --seed", chosen.number, store.string(),
                        fmt::join(chosen.seeds, " and "));
    }
    return {chosen.point, seed};
}

/// If the config's `out` is a store, `point` is a number of that store, as in the files of the config's runs.
TraceRequest choose_configured(const Configured& given) {
    Settings settings = given.settings;
    // A random seed is that of the config's store, and the flag `--out` names a picture.
    if (const Setting* out = given.config.find("out")) settings.set(out->key, out->text, out->place);
    const std::vector<Point> points = read_points(settings);
    const std::optional<Point> stored = point_in_own_store(given, points);
    return with_step_limit(
        {stored ? *stored : points[read_point_number(settings, points.size())], read_seed(settings)});
}

/// Those of a GIF: some megabytes, and some seconds to draw.
constexpr FilmLimits animation_limits{300, 500'000};

void draw_animation(const fs::path& file, const Inputs& inputs, const Json& film) {
    // A GIF counts the time between its frames in hundredths of a second.
    const int asked = film.at("speed");
    if (100 % asked != 0) {
        tell_warning({Mention{"speed", std::to_string(asked)},
                      fmt::format(": this GIF plays {:.3g} frames a second, since it can only wait whole hundredths of "
                                  "a second; 1, 2, 4, 5, 10, 20, 25 and 50 are exact",
                                  100 / std::round(100.0 / asked))});
    }
    Painter(file, inputs).draw({{dump_leniently(film)}, "figure = drawing.rings(data[0])\n"});
}

void draw_space_time(const fs::path& file, const Inputs& inputs, const TraceRequest& request) {
    constexpr std::uint64_t most_cells = 4'000'000;
    const Point& point = request.point;
    const std::uint64_t most_rows = most_cells / (static_cast<std::uint64_t>(point.n) * point.k);
    Painter painter(file, inputs);
    Json data{{"n", point.n}, {"k", point.k}, {"from", request.from}};
    const std::string course = replay(request, [&](const Frame& frame) {
        if (frame.steps - request.from >= most_rows) {
            throw bad_input("a picture of this arena holds at most {} steps; pick a window with --from and --to",
                            most_rows);
        }
        data["arenas"].push_back(frame.arena.text());
    });
    data["title"] = fmt::format("{}\ntrial {} of seed {}; {}", describe(point), request.trial, request.seed, course);
    const std::string written = painter.draw({{data.dump()},
                                              "figure, panels = drawing.figure(inches=(7.5, 6))\n"
                                              "drawing.space_time(panels[0], data[0])\n"});
    print(fmt::format("{}\n{}\n", written, course));
}

void write_replay(const fs::path& file, const Inputs& inputs, bool as_page, const TraceRequest& request,
                  const FilmOptions& options) {
    const Json film = record_film(request, options, as_page ? page_limits : animation_limits);
    if (as_page) {
        if (file.has_parent_path()) fs::create_directories(file.parent_path());
        write_stamped(file, ring_page(film));
    } else {
        draw_animation(file, inputs, film);
    }
    const std::size_t frames = film.at("frames").size();
    print(fmt::format("wrote {}, with {} frame{}\n{}\n", file.string(), frames, frames == 1 ? "" : "s",
                      film.value("subtitle", "")));
    if (const std::string cuts = film.at("cuts"); !cuts.empty()) print(cuts + "\n");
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
    const std::string ending = lower_case(fs::path(picture.value_or("")).extension().string());
    if (picture && (ending == ".html" || ending == ".gif")) {
        given.inputs.protect_from(*picture, flags.find("out")->mention());
        FilmOptions options = read_film_options(flags);
        options.command = arguments.command_line();
        options.spelling = [](const Mention& mention) { return flag_of(mention.parameter); };
        write_replay(*picture, given.inputs, ending == ".html", request, options);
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
