#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ringmarch::detail {

struct Membership {
    int rank = 0;
    int size = 1;
    int rank_on_node = 0;
    int ranks_on_node = 1;
};

struct Packet {
    int peer = 0;
    std::vector<std::uint8_t> bytes;
};

/// The processes of one job, and the line between them. Only the main thread uses it.
class Cluster {
  public:
    Cluster() = default;
    Cluster(const Cluster&) = delete;
    Cluster& operator=(const Cluster&) = delete;
    virtual ~Cluster() = default;

    [[nodiscard]] virtual Membership membership() const = 0;
    virtual void send(const Packet& packet) = 0;
    /// Does not wait.
    virtual std::optional<Packet> receive() = 0;
    /// Ends every process of the job.
    [[noreturn]] virtual void abort(int status) = 0;
};

/// How many processes mpirun or srun started along with this one; nothing without such a launcher.
std::optional<int> launched_processes();

/// Null for a process on its own. Under a launcher, a build without MPI throws `InputError`.
std::unique_ptr<Cluster> join_cluster();

/// The MPI library, or "none".
std::string mpi_description();

}  // namespace ringmarch::detail
