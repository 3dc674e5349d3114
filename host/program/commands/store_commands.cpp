#include "commands/commands.hpp"

namespace ringmarch::detail {
namespace {

std::string advice_in_words(const Advice& advice) {
    const std::string band = fmt::format("{:.3g}%", 100 * advice.band);
    const std::size_t points = advice.experiment.points.size();
    if (points == 0) return fmt::format("the band is within {} already, so the table has no row", band);
    const std::string work =
        advice.work < 10 ? fmt::format("{:.2g}", advice.work) : with_commas(std::llround(advice.work));
    return fmt::format(
        "{} point{} to bring the band near {}, for about {} times the work so far. Run the table with --points, "
        "into {}",
        with_commas(points), points == 1 ? "" : "s", band, work,
        advice.is_new_seed ? "a new store, and fit that beside the others" : "the same store, and fit again");
}

}  // namespace

void report_command(const Arguments& arguments) {
    const Settings& flags = arguments.flags;
    const fs::path store = arguments.operand_paths().front();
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

void fit_command(const Arguments& arguments) {
    const Settings& flags = arguments.flags;
    const bool advises = flags.find("advise") != nullptr;
    const std::optional<double> band = flags.share("band");
    if (band && !advises) flags.find("band")->refuse({"is the aim of ", Mention{"advise"}});
    if (const Setting* at = flags.find("at"); at != nullptr && advises)
        at->refuse({"cannot go with ", Mention{"advise"}, "; narrow the sweep with ", Mention{"where"}});
    constexpr std::array writers{write_fit_table, write_fit_csv, write_fit_json};
    const auto write = writers.at(read_choice<std::size_t>(flags, "format").value_or(advises ? 1 : 0));
    if (advises && write != write_fit_csv)
        flags.find("format")->refuse({"cannot go with ", Mention{"advise"}, ", whose table is a CSV"});

    const Fit fitted = fit_stores(arguments.operand_paths(), flags);
    std::optional<Advice> advice;
    if (advises) {
        write_advice_csv(advice.emplace(advise(fitted, band)), print);
    } else {
        write(fitted, print);
    }
    flush_output();
    tell_warnings(fitted.warnings);
    if (advice) tell(advice_in_words(*advice));
}

}  // namespace ringmarch::detail
