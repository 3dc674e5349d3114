#pragma once

#include <vector>

#include "config/table_cells.hpp"
#include "ringmarch/experiment.hpp"
#include "schema/experiment_kind.hpp"

namespace ringmarch::detail {

/// The first three are as in `Experiment`.
struct PointTable {
    std::vector<Point> points;
    std::vector<PointDemand> demands;
    TableRows rows;
    /// What the table records of a whole run, such as its seed, and the options do not give.
    Settings recorded;
};

/// The `options` give what a row leaves empty. Throws `InputError` that names the first bad cell.
PointTable read_point_table(TableCells cells, const Settings& options, ExperimentKind kind);

}  // namespace ringmarch::detail
