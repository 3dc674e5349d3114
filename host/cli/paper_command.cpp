#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/commands.hpp"
#include "options/config_file.hpp"
#include "options/run_options.hpp"
#include "plots/panels.hpp"
#include "results/wording.hpp"
#include "session/session.hpp"
#include "system/console.hpp"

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

using Rows = std::vector<std::vector<std::string>>;

void add_comparisons(Rows& rows, std::string_view panel, const Report& report) {
    for (const QuotedMean& quote : quoted_means) {
        const auto found = std::ranges::find_if(report.points(), [&](const ReportedPoint& one) {
            return quote.panel == panel && one.point.k == quote.k && one.point.q == quote.q && one.point.p == quote.p;
        });
        if (found == report.points().end()) continue;
        const Summary& summary = found->summary;
        const double mean = summary.mean.value_or(0);
        rows.push_back({describe(found->point), fmt::format("{}", quote.mean), to_interval_digits(mean, summary),
                        to_interval_digits(summary.ci_high.value_or(mean) - mean, summary),
                        fmt::format("{:+.1f}%", 100 * (mean / quote.mean - 1)), with_commas(found->tally.trials()),
                        with_commas(found->tally.trials() - found->tally.finished)});
    }
}

}  // namespace

void paper_command(const Arguments& arguments) {
    const std::filesystem::path folder = arguments.flags.path("out").value_or("paper");
    std::vector<Session> sessions;
    for (const std::string_view panel : panel_names) {
        Settings settings = read_bundled_config(fmt::format("paper-{}", panel));
        settings.override_with(arguments.flags);
        settings.set_flag("out", folder / panel);
        sessions.emplace_back(settings);
    }
    const Fleet fleet = make_fleet(read_fleet_options(arguments.flags));
    tell("running " + fleet.description);

    std::vector figures{Figure(folder / "figure.png"), Figure(folder / "figure-print.pdf")};
    for (Figure& figure : figures) figure.arrange(2, 3, std::nullopt);
    Rows rows{{"point", "paper", "ringmarch", "+- (95%)", "difference", "trials", "unfinished"}};
    for (std::size_t index = 0; index < sessions.size(); ++index) {
        const std::string_view panel = panel_names[index];
        tell(fmt::format("panel {} of {}: {}", index + 1, sessions.size(), panel));
        sessions[index].run(fleet);
        const Report report = sessions[index].report();
        PanelOptions options;
        options.title_prefix = fmt::format("({}) ", panel.front());
        options.x_scale = options.y_scale = Scale::linear;
        for (Figure& figure : figures) add_panel(figure, report, options);
        add_comparisons(rows, panel, report);
    }
    print(fmt::format("Mean time to consensus over the finished trials, seed {}\n\n", read_seed(arguments.flags)));
    write_columns(rows, print, 1);
    print("\n");
    flush_output();
    for (const Figure& figure : figures) print(figure.draw() + "\n");
}

}  // namespace ringmarch::detail
