#include <fmt/format.h>

#include "commands/commands.hpp"
#include "plots/space_time.hpp"
#include "terminal/console.hpp"
#include "trace/choice.hpp"

namespace ringmarch::detail {

void trace_command(const Arguments& arguments) {
    const bool from_store = names_a_store(arguments);
    const Configured given =
        from_store ? Configured{arguments.flags, {.stores = arguments.operand_paths()}} : arguments.with_config();
    const Settings& settings = given.settings;
    TraceRequest request = from_store ? choose_stored(given.inputs.stores.front(), settings) : choose_configured(given);
    request.trial = settings.count("trial", 0, max_trials - 1).value_or(0);
    request.from = settings.count("from", 0, max_step_limit).value_or(0);
    request.to = settings.count("to", request.from, max_step_limit).value_or(max_step_limit);
    request.phases = settings.find("phases") != nullptr;

    // A config's `out` and `format` are those of its run.
    const Settings& flags = arguments.flags;
    const bool json = flags.choice<bool>("format", {"table", "json"}).value_or(false);
    if (const std::optional<std::string> picture = flags.path("out")) {
        Figure figure(*picture, given.inputs);
        const TrialResult result = draw_space_time(figure, request);
        print(fmt::format("{}\n{}\n", figure.draw(), describe(result)));
    } else if (json) {
        write_trace_json(request, print);
    } else {
        write_trace_text(request, print);
    }
}

}  // namespace ringmarch::detail
