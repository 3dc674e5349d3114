#include <fmt/format.h>

#include "cluster/cluster.hpp"
#include "ringmarch/error.hpp"

namespace ringmarch::detail {

std::unique_ptr<Cluster> join_cluster() {
    const int processes = launched_processes().value_or(1);
    if (processes <= 1) return nullptr;
    throw InputError(
        fmt::format("started as one of {} MPI processes, but this program was built without MPI, so each "
                    "would repeat the same trials; rebuild with MPI, or run separate jobs with --shard I/N "
                    "and merge them",
                    processes));
}

std::string mpi_description() { return "none"; }

}  // namespace ringmarch::detail
