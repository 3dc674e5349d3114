#include <fmt/format.h>

#include <algorithm>

#include "commands/commands.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/formats.hpp"
#include "tables/tables.hpp"
#include "terminal/console.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {

void report_command(const Arguments& arguments) {
    const Settings& flags = arguments.flags;
    const std::filesystem::path store = arguments.operand_paths().front();
    if (flags.find("history") == nullptr) {
        const ResultsWriter format = read_format(flags);
        show_results(
            load(store, flags.share("confidence"), read_estimator(flags), read_quantiles(flags), read_filter(flags)),
            format);
    } else if (wants_json(flags)) {
        print(history_json_text(history_of(store)) + "\n");
    } else {
        write_history(history_of(store), print);
    }
}

void verify_command(const Arguments& arguments) {
    const Settings& flags = arguments.flags;
    const bool json = wants_json(flags);
    Verify request{arguments.operand_paths().front(), flags.count("trials", 1, max_trials), read_hardware(flags)};
    if (flags.find("all") != nullptr) {
        if (request.trials) flags.find("trials")->refuse({"cannot go with ", Mention{"all"}});
        request.trials = max_trials;
    }
    Hooks hooks;
    hooks.on_opening = [](const Opening& opening) { tell("running " + opening.hardware); };
    Verification verification;
    watch(flags, hooks, [&](const Hooks& watched) {
        verification = verify(request, watched);
        return Results{};
    });
    if (verification.cancelled) throw Interrupted("interrupted; nothing was compared");
    if (json) {
        print(verification_json_text(verification) + "\n");
    } else {
        write_verification(verification, print);
    }
    flush_output();
    if (!verification.passed()) {
        throw std::runtime_error(
            request.store.string() +
            " differs from its trials as they ran here. If `ringmarch selftest` passes, the store is "
            "wrong: do not publish from it");
    }
}

void merge_command(const Arguments& arguments) {
    const ResultsWriter format = read_format(arguments.flags);
    const Merge request{.stores = arguments.operand_paths(),
                        .out = arguments.flags.path("out"),
                        .hardware = read_hardware(arguments.flags),
                        .estimator = read_estimator(arguments.flags),
                        .resolution = read_resolution(arguments.flags),
                        .quantiles = read_quantiles(arguments.flags),
                        .command = arguments.command_line()};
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
