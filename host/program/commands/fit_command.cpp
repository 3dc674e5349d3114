#include <fmt/format.h>

#include <array>
#include <cmath>

#include "commands/commands.hpp"
#include "ringmarch/formats.hpp"
#include "schema/options.hpp"
#include "tables/tables.hpp"
#include "terminal/console.hpp"
#include "text/strings.hpp"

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
