#pragma once

/// The processes that a launcher started together.

#include "ringmarch/cluster.hpp"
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

inline bool is_set(const char* name) { return !environment_text(name).empty(); }

/// Nothing if there is no such process.
inline std::optional<bool> has_terminal(int process) {
    constexpr std::size_t terminal_field = 4;  // After the name, which may hold anything.
    std::error_code failure;
    const std::string status = read_bytes(fmt::format("/proc/{}/stat", process), failure);
    const std::vector<std::string_view> fields = words_of(std::string_view(status).substr(status.rfind(')') + 1));
    return fields.size() > terminal_field ? std::optional(fields[terminal_field] != "0") : std::nullopt;
}

/// The shell of `srun --pty` or `salloc`. An srun typed there passes that shell's variables on, but no terminal.
inline bool is_in_interactive_shell() {
    constexpr std::string_view interactive_step = "4294967290";
    if (environment_text("SLURM_STEP_ID") == interactive_step) return true;
    if (!is_set("SLURM_PTY_PORT")) return false;
    const std::optional<int> task = environment_count("SLURM_TASK_PID");
    return !task || (*task != getpid() && has_terminal(*task).value_or(has_terminal(getpid()).value_or(true)));
}

/// From a list like "2(x3),1": three nodes of two tasks, and one of one.
inline int tasks_on_this_node() {
    long node = environment_count("SLURM_NODEID").value_or(0);
    for (const std::string_view item : split(environment_text("SLURM_STEP_TASKS_PER_NODE"), ',')) {
        const std::string text(item);
        const std::size_t times = text.find('x');
        node -= times == std::string::npos ? 1 : std::strtol(&text[times + 1], nullptr, 10);
        if (node < 0) return static_cast<int>(std::strtol(text.c_str(), nullptr, 10));
    }
    return 1;
}

/// With `--gpus-per-task`, `--ntasks-per-gpu` or `--gpu-bind`. Releases of Slurm name the binding differently.
inline bool binds_gpus() {
    for (const char* name : {"SLURMD_TRES_BIND", "SLURM_TRES_BIND", "SLURM_GPU_BIND", "SLURM_GPUS_PER_TASK"}) {
        if (is_set(name)) return environment_text(name).find("none") == std::string_view::npos;
    }
    return is_set("CUDA_VISIBLE_DEVICES") && std::ssize(split(environment_text("CUDA_VISIBLE_DEVICES"), ',')) <
                                                 environment_count("SLURM_GPUS_ON_NODE").value_or(0);
}

inline Launch slurm_launch() {
    // Slurm sets its step's count only under srun; a batch script alone has none.
    Launch launch{environment_count("SLURM_STEP_NUM_TASKS").value_or(1), is_set("SLURM_STEP_NUM_TASKS")};
    const std::string_view mpi = environment_text("SLURM_MPI_TYPE");
    launch.offers_mpi = (!mpi.empty() && mpi != "none") || is_set("PMIX_RANK") || is_set("PMI_CONTROL_PORT");
    launch.is_task = environment_count("SLURM_TASK_PID") == getpid();
    launch.own_gpus = binds_gpus();
    const int place = environment_count("SLURM_LOCALID").value_or(0);
    // Slurm's count of cores for the node or the task holds them apart, whatever their affinity.
    if (const int tasks = tasks_on_this_node(); place < tasks) launch.alone = {0, 1, place, tasks, 1};
    return launch;
}

/// PMIx promises a process only its rank and the name of its job. In a Slurm step they may be the step's own.
inline std::optional<int> rank_beyond_slurm(bool is_in_step) {
    const std::string_view job = environment_text("PMIX_NAMESPACE");
    if (is_in_step && (job.empty() || job.starts_with("slurm"))) return std::nullopt;
    return environment_count(is_set("PMIX_RANK") ? "PMIX_RANK" : "PMI_RANK");
}

/// One process unless a launcher started several. An interactive shell under srun is none of several.
inline Launch launch_of_this_process() {
    const bool interactive = is_in_interactive_shell();
    Launch launch = interactive ? Launch{} : slurm_launch();
    // In an interactive shell, PMI_SIZE is the shell's own unless MPICH's mpiexec has set it again.
    const bool trusts_pmi = !interactive || is_set("MPI_LOCALNRANKS");
    std::optional<int> size = environment_count("OMPI_COMM_WORLD_SIZE");
    if (!size && trusts_pmi) size = environment_count("PMI_SIZE");
    if (!size) size = environment_count("MV2_COMM_WORLD_SIZE");
    if (const std::optional<int> rank = rank_beyond_slurm(interactive || launch.by_srun); size || rank) {
        launch.processes = size ? *size : *rank + 1;
        launch.is_uncounted = !size;
        launch.offers_mpi = true;
    }
    launch.only_pmi = launch.by_srun && launch.offers_mpi && !is_set("PMIX_RANK") && !is_set("OMPI_COMM_WORLD_SIZE");
    return launch;
}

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

/// A job of this process alone, which takes `membership`'s share of its node.
inline std::unique_ptr<MpiJob> lone_job(const Membership& membership) { return std::make_unique<LoneJob>(membership); }

/// For a launch of several. A build without MPI throws `InputError`, unless they can be separate shards.
/// `gpus` are the UUIDs of those that this process may use.
std::unique_ptr<MpiJob> join_mpi_job(const Launch& launch, const Shard& shard, std::uint64_t seed,
                                     const std::vector<std::string>& gpus);

/// Joins the processes that were launched along with this one and have the same shard.
inline std::unique_ptr<MpiJob> join_job(const Experiment& experiment) {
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

/// The MPI library, or "none".
std::string mpi_description();

}  // namespace ringmarch::detail
