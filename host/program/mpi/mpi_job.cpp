#include "mpi/mpi_job.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <stdexcept>

#include "terminal/messages.hpp"

namespace ringmarch::detail {
namespace {

class LoneJob final : public MpiJob {
  public:
    explicit LoneJob(const Membership& membership) : membership_(membership) {}

    [[nodiscard]] Membership membership() const override { return membership_; }
    void send(const Packet& /*packet*/) override { throw std::logic_error("a lone process has no peer"); }
    std::optional<Packet> receive() override { return std::nullopt; }
    void finish() override {}
    [[noreturn]] void abort(int status) override { std::exit(status); }

  private:
    Membership membership_;
};

}  // namespace

std::unique_ptr<MpiJob> lone_job(const Membership& membership) { return std::make_unique<LoneJob>(membership); }

std::unique_ptr<MpiJob> join_job(const Experiment& experiment) {
    Launch launch = launch_of_this_process();
    if (launch.processes <= 1 && !launch.is_uncounted) return lone_job({});
    const std::vector<std::string> gpus = gpu_uuids(experiment.hardware);
    if (launch.own_gpus) {
        launch.alone.gpus_on_node.resize(launch.alone.ranks_on_node);
        launch.alone.gpus_on_node[launch.alone.rank_on_node] = gpus;
    }
    // mpirun asks for one job, so there a shard without a store to merge is more likely a slip, and is refused.
    const Shard shard = launch.by_srun || experiment.out ? experiment.shard : Shard{};
    // Some MPI libraries find srun's tasks without a sign in the environment.
    if (launch.offers_mpi || (launch.is_task && shard.count == 1))
        return join_mpi_job(launch, shard, experiment.seed, gpus);
    if (shard.count == 1) {
        tell_warning(
            fmt::format("this is one of {} Slurm tasks that MPI does not connect, so it runs on its own; to "
                        "share one run, use srun --mpi=pmix, or give each task its own --shard",
                        launch.processes));
    }
    return lone_job(launch.alone);
}

}  // namespace ringmarch::detail
