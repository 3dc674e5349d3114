#pragma once

/// The parts of `read_experiment`: the readers of its files, and what serves a sweep, a table and a store alike.

#include "config/table_cells.hpp"
#include "ringmarch/config.hpp"
#include "ringmarch/sweep.hpp"
#include "schema/kinds.hpp"

namespace ringmarch::detail {

/// `path` names the file in messages, and a file of `start` or `points` is found beside it.
Settings parse_config(std::string_view text, const std::filesystem::path& path);

inline constexpr const char* several_arenas_advice =
    "For one arena, join all its tracks with /; for several, make a run for each, into one store if you like";

/// A layout in any form that people save or type, as the text that `Arena::parse` reads.
/// `name` stands for the file in messages; it is empty for text from elsewhere.
std::string parse_start_file(std::string_view text, std::string_view name);

std::string read_start_file(const std::filesystem::path& path);

/// These two change what the settings name, and leave the rest.
Sweep read_sweep(const Settings& settings, Sweep sweep = {});
PointDemand read_demand(const Settings& settings, PointDemand demand = {});
Shard read_shard(const Settings& settings);

/// Like `read_seed`, but it does not look into a table of points.
std::uint64_t read_given_seed(const Settings& settings);
/// A seed in a file, where a spreadsheet or a float may have rounded it.
std::uint64_t parse_saved_seed(std::string_view text);

/// An experiment with only its points, demands and rows. The `options` give what a row leaves empty, and gain what the
/// table records of a whole run, such as its seed. Throws `InputError` that names the first bad cell.
Experiment read_point_table(TableCells table, Settings& options, ExperimentKind kind);

/// `read_experiment` or `read_observation`. If there is a `stored` one, it gives the points, demands and rows.
Experiment read_either_experiment(const Settings& given, ExperimentKind kind,
                                  const std::optional<Experiment>& stored = {});

}  // namespace ringmarch::detail
