#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "commands/commands.hpp"
#include "plots/panels.hpp"
#include "ringmarch/experiment.hpp"
#include "ringmarch/sweep.hpp"
#include "terminal/console.hpp"
#include "terminal/messages.hpp"
#include "text/strings.hpp"
#include "text/text_file.hpp"

namespace ringmarch::detail {
namespace {

decltype(PanelOptions::only) parse_filters(std::string_view text) {
    decltype(PanelOptions::only) filters;
    for (const std::string_view filter : words_of(text)) {
        const std::vector<std::string_view> sides = split(filter, '=');
        if (sides.size() != 2) throw InputError("must be like 'q=1' or 'q=1 p=0.02,0.1'");
        const Parameter& parameter = parameter_named(sides[0]);
        const std::vector<int> sizes = parameter.whole ? parse_whole_sweep(sides[1]) : std::vector<int>{};
        filters.emplace_back(
            &parameter, parameter.whole ? std::vector<double>(sizes.begin(), sizes.end()) : parse_real_sweep(sides[1]));
    }
    return filters;
}

std::string parse_title(const std::string& text) {
    if (!is_utf8(text)) throw InputError("is not UTF-8");
    return text;
}

PanelOptions read_panel_options(const Settings& flags) {
    PanelOptions options;
    options.kind = flags.choice<PlotKind>("kind", {"auto", "mean", "histogram", "survival", "heatmap"})
                       .value_or(PlotKind::automatic);
    options.x = flags.read("x", [](std::string_view name) { return &parameter_named(name); }).value_or(nullptr);
    options.x_scale = flags.choice<Scale>("x_scale", {"auto", "linear", "log"}).value_or(Scale::automatic);
    options.y_scale = flags.choice<Scale>("y_scale", {"auto", "linear", "log"}).value_or(Scale::automatic);
    if (const Setting* title = flags.find("title")) options.title = title->read(parse_title);
    if (const Setting* where = flags.find("where")) options.only = where->read(parse_filters);
    return options;
}

}  // namespace

void plot_command(const Arguments& arguments) {
    const std::vector<std::filesystem::path> folders = arguments.operand_paths();
    PanelOptions options = read_panel_options(arguments.flags);
    Figure figure(arguments.flags.path("out").value_or(folders.front() / "plot.png"), {.stores = folders});
    if (folders.size() > 1) {
        const auto columns = static_cast<int>(std::ceil(std::sqrt(folders.size())));
        figure.arrange((static_cast<int>(folders.size()) + columns - 1) / columns, columns,
                       std::exchange(options.title, {}));
    }
    for (const std::filesystem::path& folder : folders) {
        const Results results = load(folder);
        add_panel(figure, results, options);
        tell_warnings(results.warnings);
    }
    print(figure.draw() + "\n");
}

}  // namespace ringmarch::detail
