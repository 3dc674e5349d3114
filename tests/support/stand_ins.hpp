#pragma once

#include <fmt/format.h>

#include <string>

namespace ringmarch {

/// The start of a shell line whose program finds itself on a node of `online` processors, of which it may use
/// `allowed`. More variables may follow.
inline std::string on_node(int online, int allowed) {
    return fmt::format(
        "env -u SLURM_CPUS_PER_TASK -u SLURM_CPUS_ON_NODE -u OMP_NUM_THREADS LD_PRELOAD={} STAND_IN_ONLINE={} "
        "STAND_IN_ALLOWED={} ",
        RINGMARCH_NODE_STAND_IN, online, allowed);
}

}  // namespace ringmarch
