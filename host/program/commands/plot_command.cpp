#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/locale/encoding_utf.hpp>
#include <utility>

#include "commands/commands.hpp"
#include "commands/stored_fit.hpp"
#include "figures/fit_charts.hpp"
#include "plots/panel.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/sweep.hpp"
#include "schema/observable_names.hpp"
#include "terminal/console.hpp"
#include "terminal/messages.hpp"
#include "terminal/stages.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

std::string parse_title(const std::string& text) {
    if (boost::locale::conv::utf_to_utf<char>(text) != text) throw InputError("is not UTF-8");
    return text;
}

std::vector<Observable> parse_observables(std::string_view text) {
    if (as_word(text) == "all") return {all_observables.begin(), all_observables.end()};
    const std::vector<std::string_view> names = observable_names();
    std::vector<Observable> observables;
    for (const std::string_view item : split(text, ',')) {
        std::string name = as_word(item);
        std::ranges::replace(name, '-', '_');
        const auto found = std::ranges::find(names, name);
        if (found == names.end()) throw InputError(fmt::format("must be all, or some of {}", fmt::join(names, ", ")));
        observables.push_back(all_observables.at(found - names.begin()));
    }
    return observables;
}

ChartOptions read_chart_options(const Settings& flags) {
    ChartOptions options;
    options.kind = flags.choice<ChartKind>("kind", {"auto", "mean", "histogram", "survival", "heatmap"})
                       .value_or(ChartKind::automatic);
    // Observations are drawn against t anyway.
    const auto parse_x = [](std::string_view name) { return name == "t" ? nullptr : &parameter_named(name); };
    options.x = flags.read("x", parse_x).value_or(nullptr);
    options.at = flags.read("at", parse_step_sweep).value_or(options.at);
    options.x_scale = flags.choice<Scale>("x_scale", {"auto", "linear", "log"}).value_or(Scale::automatic);
    options.y_scale = flags.choice<Scale>("y_scale", {"auto", "linear", "log"}).value_or(Scale::automatic);
    if (const Setting* names = flags.find("observable")) options.observables = names->read(parse_observables);
    return options;
}

struct Drawing {
    std::vector<Chart> charts;
    std::vector<Warning> warnings;
};

Drawing drawing_of_stores(const std::vector<std::filesystem::path>& folders, const Settings& flags,
                          const ChartOptions& options, StageReport& report) {
    const Filter where = read_filter(flags);
    Drawing drawing;
    for (const std::filesystem::path& folder : folders) {
        report.begin("reading " + folder.string());
        const Results results = load(folder, {}, {}, {}, where);
        report.begin("working out what to draw");
        std::ranges::move(charts_of(results, options), std::back_inserter(drawing.charts));
        std::ranges::copy(results.warnings, std::back_inserter(drawing.warnings));
    }
    return drawing;
}

Drawing drawing_of_fit(const std::vector<std::filesystem::path>& folders, const Settings& flags,
                       const ChartOptions& options, StageReport& report) {
    for (const char* key : {"kind", "observable", "at"}) {
        if (const Setting* setting = flags.find(key)) setting->refuse({"cannot go with ", Mention{"fit"}});
    }
    report.begin("reading and fitting");
    const Fit fitted = fit_stores(folders, flags);
    return {charts_of(fitted, options), fitted.warnings};
}

}  // namespace

void plot_command(const Arguments& arguments) {
    const std::vector<std::filesystem::path> folders = arguments.operand_paths();
    const ChartOptions options = read_chart_options(arguments.flags);
    const std::optional<std::string> title = arguments.flags.read("title", parse_title);
    const std::optional<FigureSize> size = arguments.flags.read("size", parse_figure_size);
    const bool fits = arguments.flags.find("fit") != nullptr;
    Figure figure(arguments.flags.path("out").value_or(folders.front() / "plot.png"), {.stores = folders});
    StageReport report(read_progress_style(arguments.flags));
    auto [charts, warnings] = (fits ? drawing_of_fit : drawing_of_stores)(folders, arguments.flags, options, report);
    const auto panels = static_cast<int>(charts.size());
    figure.arrange(panels, title, size, fits && panels == 3 ? panels : 0);
    if (title && panels == 1) charts.front().title = *title;
    add_panels(figure, charts);
    tell_warnings(warnings);
    const auto on_panel = [&](std::size_t drawn) {
        report.begin(std::cmp_less(drawn, panels) ? fmt::format("drawing panel {} of {}", drawn + 1, panels)
                                                  : "writing the picture");
    };
    on_panel(0);
    print(figure.draw(on_panel) + "\n");
}

}  // namespace ringmarch::detail
