#pragma once

/// What mpirun or srun tells a process through its environment.

#include <string>

#include "ringmarch/cluster.hpp"

namespace ringmarch::detail {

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

/// One process unless a launcher started several. An interactive shell under srun is none of several.
Launch launch_of_this_process();

}  // namespace ringmarch::detail
