#include <cstdlib>

#include "mpi/mpi_job.hpp"
#include "text/numbers.hpp"

namespace ringmarch::detail {

std::optional<int> launched_processes() {
    // Slurm sets its step's count only under srun; a batch script alone has none.
    for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS"}) {
        const char* value = std::getenv(name);
        if (value != nullptr && *value != '\0') return static_cast<int>(parse_count(value, 0, 1 << 30));
    }
    return std::nullopt;
}

}  // namespace ringmarch::detail
