#include <fmt/format.h>

#include "commands/commands.hpp"
#include "plots/space_time.hpp"
#include "ringmarch/config.hpp"
#include "terminal/console.hpp"

namespace ringmarch::detail {
namespace {

Point read_one_point(const Settings& settings) {
    const std::vector<Point> points = read_points(settings);
    const std::optional<std::uint64_t> index = settings.count("point", 0, points.size() - 1);
    if (!index && points.size() > 1) {
        throw InputError(fmt::format("the options give {} points; pick one with --point, from 0 to {}", points.size(),
                                     points.size() - 1));
    }
    return points[index.value_or(0)];
}

}  // namespace

void trace_command(const Arguments& arguments) {
    const Settings settings = arguments.with_config();
    TraceRequest request;
    request.point = read_one_point(settings);
    request.seed = read_seed(settings);
    request.trial = settings.count("trial", 0, max_trials - 1).value_or(0);
    request.from = settings.count("from", 0, max_step_limit).value_or(0);
    request.to = settings.count("to", request.from, max_step_limit).value_or(max_step_limit);
    request.phases = settings.find("phases") != nullptr;

    // A config's `out` and `format` are those of its run.
    const Settings& flags = arguments.flags;
    const bool json = flags.choice<bool>("format", {"table", "json"}).value_or(false);
    if (const std::optional<std::string> picture = flags.path("out")) {
        Figure figure(*picture);
        const TrialResult result = draw_space_time(figure, request);
        print(fmt::format("{}\n{}\n", figure.draw(), describe(result)));
    } else if (json) {
        write_trace_json(request, print);
    } else {
        write_trace_text(request, print);
    }
}

}  // namespace ringmarch::detail
