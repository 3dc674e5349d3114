#include "mpi/mpi_job.hpp"
#include "ringmarch/error.hpp"

namespace ringmarch::detail {

std::unique_ptr<MpiJob> join_mpi_job() {
    const int processes = launched_processes().value_or(1);
    if (processes <= 1) return nullptr;
    throw InputError("started as one of " + std::to_string(processes) +
                     " MPI processes, but this program was built without MPI, so each would repeat the same trials; "
                     "rebuild with MPI, or run separate jobs with --shard I/N and merge them");
}

std::string mpi_description() { return "none"; }

}  // namespace ringmarch::detail
