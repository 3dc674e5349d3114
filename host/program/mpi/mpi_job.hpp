#pragma once

#include <memory>
#include <string>
#include <vector>

#include "mpi/launcher.hpp"

namespace ringmarch::detail {

/// The processes that share a run, which may be this one alone. Only the main thread uses it.
class MpiJob : public Cluster {
  public:
    /// That of rank 0's experiment, since each rank draws its own random one. Nothing for a process on its own.
    [[nodiscard]] virtual std::optional<std::uint64_t> leaders_seed() const { return std::nullopt; }
    /// Waits until the others have nothing more to say.
    virtual void finish() = 0;
    /// Ends every one of them.
    [[noreturn]] virtual void abort(int status) = 0;
};

/// Joins the processes that were launched along with this one and have the same shard.
std::unique_ptr<MpiJob> join_job(const Experiment& experiment);

/// A job of this process alone, which takes `membership`'s share of its node.
std::unique_ptr<MpiJob> lone_job(const Membership& membership);

/// For a launch of several. A build without MPI throws `InputError`, unless they can be separate shards.
/// `gpus` are the UUIDs of those that this process may use.
std::unique_ptr<MpiJob> join_mpi_job(const Launch& launch, const Shard& shard, std::uint64_t seed,
                                     const std::vector<std::string>& gpus);

/// The MPI library, or "none".
std::string mpi_description();

}  // namespace ringmarch::detail
