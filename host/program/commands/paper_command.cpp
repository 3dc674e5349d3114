#include "commands/commands.hpp"

namespace ringmarch::detail {
namespace {

/// In the order of the figure: the sparse row, then the dense one.
constexpr std::array<std::string_view, 6> panel_names{"a-sparse", "b-sparse", "c-sparse",
                                                      "a-dense",  "b-dense",  "c-dense"};

/// A mean that Amir, Agmon and Bruckstein give in their text. All have n = 30.
struct QuotedMean {
    std::string_view panel;
    int k;
    double q;
    double p;
    double mean;
};

constexpr auto quoted_means = std::to_array<QuotedMean>({
    {"a-sparse", 30, 1, 0, 13.5},
    {"a-sparse", 30, 0, 0, 25},
    {"c-sparse", 5, 1, 0.02, 1974},
    {"c-sparse", 5, 0, 0.02, 232},
    {"c-dense", 5, 1, 0.02, 669},
});

void add_comparisons(Rows& rows, std::string_view panel, const Results& results) {
    for (const QuotedMean& quote : quoted_means) {
        const auto found = std::ranges::find_if(results.points, [&](const PointResult& one) {
            return quote.panel == panel && one.point.k == quote.k && one.point.q == quote.q && one.point.p == quote.p;
        });
        if (found == results.points.end() || !found->summary.mean) continue;
        const Summary& summary = found->summary;
        const double mean = summary.mean.value_or(0);
        rows.push_back({describe(found->point), fmt::format("{}", quote.mean), to_interval_digits(mean, summary),
                        to_interval_digits(summary.ci_high.value_or(mean) - mean, summary),
                        fmt::format("{:+.1f}%", 100 * (mean / quote.mean - 1)), with_commas(found->tally.trials()),
                        with_commas(found->tally.trials() - found->tally.finished)});
    }
}

Results run_panel(const Settings& flags, const Experiment& experiment, std::size_t index) {
    Hooks hooks;
    hooks.on_opening = [&](const Opening& opening) {
        if (index == 0) tell("running " + opening.hardware);
        tell(fmt::format("panel {} of {}: {}", index + 1, panel_names.size(), panel_names.at(index)));
    };
    Watched panel = watch(flags, hooks, [&](const Hooks& watched) { return run(experiment, watched); });
    require_written(panel, write_table);
    require_whole(panel.results, experiment);
    for (const Warning& warning : panel.results.warnings) {
        // The table and the figure show the unfinished trials.
        using enum Warning::Kind;
        if (std::ranges::count(std::array{kept_file, uncontrolled, disagreement, doubtful}, warning.kind) > 0)
            tell_warning(warning.message);
    }
    return std::move(panel.results);
}

}  // namespace

void paper_command(const Arguments& arguments) {
    const fs::path folder = arguments.flags.path("out").value_or("paper");
    std::vector<Experiment> experiments;
    for (const std::string_view panel : panel_names) {
        Settings settings = read_bundled_config(fmt::format("paper-{}", panel));
        settings.override_with(arguments.flags);
        settings.set("out", folder / panel);
        // A random seed is drawn once for all.
        if (!experiments.empty()) settings.set("seed", std::to_string(experiments.front().seed));
        experiments.emplace_back(experiment_as_written({settings, {}})).command = arguments.command_line();
    }

    Drawing drawing{{}, R"(figure, panels = drawing.figure(6, x_scale="linear", y_scale="linear")
for panel, letter, results in zip(panels, "abcabc", data):
    panel.title_mark = f"({letter}) "
    drawing.mean(panel, results)
)"};
    Rows rows{{"point", "paper", "ringmarch", "+- (95%)", "difference", "trials", "unfinished"}};
    for (std::size_t index = 0; index < experiments.size(); ++index) {
        const std::string_view panel = panel_names[index];
        const Results results = run_panel(arguments.flags, experiments[index], index);
        drawing.data.push_back(means_to_draw(results));
        add_comparisons(rows, panel, results);
    }
    print(fmt::format("Mean time to consensus over the finished trials, seed {}\n\n", experiments.front().seed));
    write_columns(rows, print, 1);
    print("\n");
    flush_output();
    std::array painters{Painter(folder / "figure.png", {}), Painter(folder / "figure-print.pdf", {})};
    for (Painter& painter : painters) print(painter.draw(drawing) + "\n");
}

}  // namespace ringmarch::detail
