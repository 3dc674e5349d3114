#pragma once

/// The processes that a launcher started together.

#include <cstdlib>

#include "ringmarch/cluster.hpp"
#include "system/processor.hpp"
#include "terminal/terminal.hpp"

namespace ringmarch::detail {

/// What mpirun or srun tells a process through its environment.
struct Launch {
    int processes = 1;          ///< Started along with this one, itself included.
    bool by_srun = false;       ///< Perhaps through a script, or an mpirun of its own.
    bool offers_mpi = false;    ///< The launcher shows that it can connect them.
    bool only_pmi = false;      ///< And that only by srun's PMI-1 or PMI-2, not by PMIx or an mpirun.
    bool is_task = false;       ///< srun started this very process, not a script or a shell that then did.
    bool own_gpus = false;      ///< Slurm shows it only the GPUs that it is to use.
    Membership alone{};         ///< Its share of the node, should it work on its own.
    bool is_uncounted = false;  ///< The launcher told only its rank, so `processes` is a lower limit.

    [[nodiscard]] std::string count_text() const { return is_uncounted ? "several" : std::to_string(processes); }
};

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
