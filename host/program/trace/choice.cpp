#include "trace/choice.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "ringmarch/config.hpp"
#include "schema/options.hpp"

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

}  // namespace ringmarch::detail
