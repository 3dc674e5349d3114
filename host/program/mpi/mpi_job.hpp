#pragma once

#include <memory>
#include <optional>
#include <string>

#include "ringmarch/cluster.hpp"

namespace ringmarch::detail {

/// The processes that a launcher started together. Only the main thread uses it.
class MpiJob : public Cluster {
  public:
    /// Ends every one of them.
    [[noreturn]] virtual void abort(int status) = 0;
};

/// How many processes mpirun or srun started along with this one; nothing without such a launcher.
std::optional<int> launched_processes();

/// Null for a process on its own. Under a launcher, a build without MPI throws `InputError`.
std::unique_ptr<MpiJob> join_mpi_job();

/// The MPI library, or "none".
std::string mpi_description();

}  // namespace ringmarch::detail
