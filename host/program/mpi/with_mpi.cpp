// MPI's default error handler ends the job with a message, so the calls here need no checks.

#include <mpi.h>

#include <array>
#include <cstdlib>
#include <stdexcept>

#include "mpi/mpi_job.hpp"

namespace ringmarch::detail {
namespace {

constexpr int tag = 0;

class World final : public MpiJob {
  public:
    World() {
        int provided = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
        MPI_Comm_rank(MPI_COMM_WORLD, &membership_.rank);
        MPI_Comm_size(MPI_COMM_WORLD, &membership_.size);
        MPI_Comm node = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
        MPI_Comm_rank(node, &membership_.rank_on_node);
        MPI_Comm_size(node, &membership_.ranks_on_node);
        MPI_Comm_free(&node);
    }
    World(const World&) = delete;
    World& operator=(const World&) = delete;
    ~World() override { MPI_Finalize(); }

    [[nodiscard]] Membership membership() const override { return membership_; }

    void send(const Packet& packet) override {
        MPI_Send(packet.bytes.data(), static_cast<int>(packet.bytes.size()), MPI_BYTE, packet.peer, tag,
                 MPI_COMM_WORLD);
    }

    std::optional<Packet> receive() override {
        int arrived = 0;
        MPI_Status status;
        // A probe may only set a waiting message in motion, for the next probe to find.
        for (int probe = 0; probe < 2 && arrived == 0; ++probe)
            MPI_Iprobe(MPI_ANY_SOURCE, tag, MPI_COMM_WORLD, &arrived, &status);
        if (arrived == 0) return std::nullopt;
        int size = 0;
        MPI_Get_count(&status, MPI_BYTE, &size);
        Packet packet{status.MPI_SOURCE, std::vector<std::uint8_t>(size)};
        MPI_Recv(packet.bytes.data(), size, MPI_BYTE, packet.peer, tag, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        return packet;
    }

    [[noreturn]] void abort(int status) override {
        MPI_Abort(MPI_COMM_WORLD, status);
        std::_Exit(status);
    }

  private:
    Membership membership_;
};

}  // namespace

std::unique_ptr<MpiJob> join_mpi_job() {
    const int processes = launched_processes().value_or(1);
    if (processes <= 1) return nullptr;
    std::unique_ptr<MpiJob> job = std::make_unique<World>();
    if (job->membership().size == 1) {
        throw std::runtime_error("started as one of " + std::to_string(processes) +
                                 " processes, but its MPI library sees no others; use the mpirun of " +
                                 mpi_description() + ", or srun --mpi=pmix");
    }
    return job;
}

std::string mpi_description() {
    std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
    int length = 0;
    MPI_Get_library_version(text.data(), &length);
    const std::string full = text.data();
    return full.substr(0, full.find_first_of(",\n"));
}

}  // namespace ringmarch::detail
