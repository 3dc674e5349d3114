#pragma once

#include <fmt/format.h>

#include <string>

namespace ringmarch {

/// With Open MPI's settings: over loopback only, with more ranks than cores, and in a container's root account.
inline std::string mpirun(int ranks, const std::string& command) {
    return fmt::format(
        "env OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1 "
        "PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp "
        "OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_oob_tcp_if_include=lo {} -n {} {}",
        RINGMARCH_MPIRUN, ranks, command);
}

}  // namespace ringmarch
