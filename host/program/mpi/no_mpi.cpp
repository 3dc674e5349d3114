#include "mpi/mpi_job.hpp"

namespace ringmarch::detail {

std::unique_ptr<MpiJob> join_mpi_job(const Launch& launch, const Shard& shard, std::uint64_t /*seed*/,
                                     const std::vector<std::string>& /*gpus*/) {
    // The first of an unknown number may be alone; if it is not, the others refuse.
    if (shard.count > 1 || launch.processes == 1) return lone_job(launch.alone);
    throw InputError("started as one of " + launch.count_text() +
                     " MPI processes, but this program was built without MPI, so each would repeat the same trials; "
                     "rebuild with MPI, or give each its own --shard I/N and --out, and merge them");
}

std::string mpi_description() { return "none"; }

}  // namespace ringmarch::detail
