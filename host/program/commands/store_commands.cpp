#include <fmt/format.h>

#include <algorithm>

#include "commands/commands.hpp"
#include "commands/show_results.hpp"
#include "commands/watch.hpp"
#include "ringmarch/config.hpp"
#include "terminal/console.hpp"
#include "terminal/interrupt.hpp"
#include "text/wording.hpp"

namespace ringmarch::detail {

void report_command(const Arguments& arguments) {
    const ResultsWriter format = read_format(arguments.flags);
    show_results(
        load(arguments.operand_paths().front(), arguments.flags.share("confidence"), read_estimator(arguments.flags)),
        format);
}

void merge_command(const Arguments& arguments) {
    const ResultsWriter format = read_format(arguments.flags);
    const Merge request{.stores = arguments.operand_paths(),
                        .out = arguments.flags.path("out"),
                        .hardware = read_hardware(arguments.flags),
                        .estimator = read_estimator(arguments.flags),
                        .resolution = read_resolution(arguments.flags)};
    Hooks hooks;
    hooks.on_opening = [](const Opening& opening) {
        const std::string trials = with_commas(static_cast<std::uint64_t>(opening.progress.trials_left));
        const bool recounts = std::ranges::count(opening.warnings, Warning::Kind::recounted, &Warning::kind) > 0;
        tell(recounts ? fmt::format("running {} trials again", trials)
                      : fmt::format("the stores overlap in part; running {} trials again, so that none counts twice",
                                    trials));
    };
    const Watched merged = watch(arguments.flags, hooks, [&](const Hooks& watched) { return merge(request, watched); });
    require_written(merged, format);
    if (merged.results.cancelled) throw Interrupted("interrupted; nothing was merged");
    show_results(merged.results, format);
}

}  // namespace ringmarch::detail
