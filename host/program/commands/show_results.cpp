#include "commands/show_results.hpp"

#include <array>

#include "ringmarch/formats.hpp"
#include "schema/options.hpp"
#include "tables/results_table.hpp"
#include "terminal/console.hpp"
#include "terminal/messages.hpp"

namespace ringmarch::detail {

ResultsWriter read_format(const Settings& settings) {
    constexpr std::array writers{write_table, write_summary_csv, write_json};
    return writers.at(read_choice<std::size_t>(settings, "format").value_or(0));
}

bool wants_json(const Settings& settings) { return settings.choice<bool>("format", {"table", "json"}).value_or(false); }

void show_results(const Results& results, ResultsWriter write) {
    write(results, print);
    flush_output();
    tell_warnings(results.warnings);
}

}  // namespace ringmarch::detail
