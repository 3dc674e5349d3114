// Starting MPI. Its default error handler ends the job with a message, so the calls here need no checks.

#include <algorithm>
#include <array>
#include <cstdlib>
#include <stdexcept>

#include "mpi/mpi_job.hpp"
#include "mpi/mpi_line.hpp"
#include "system/environment.hpp"
#include "system/processor.hpp"
#include "terminal/messages.hpp"
#include "text/strings.hpp"

namespace ringmarch::detail {
namespace {

constexpr int default_patience_seconds = 30;

class World final : public MpiJob {
  public:
    World(MPI_Comm ranks, const Membership& membership, std::uint64_t leaders_seed, int patience_seconds)
        : membership_(membership), leaders_seed_(leaders_seed), line_(ranks, patience_seconds) {}

    [[nodiscard]] Membership membership() const override { return membership_; }
    [[nodiscard]] std::optional<std::uint64_t> leaders_seed() const override { return leaders_seed_; }
    void send(const Packet& packet) override { line_.send(packet); }
    std::optional<Packet> receive() override { return line_.receive(); }

    void finish() override {
        line_.close();
        line_.stop_watching();
        MPI_Finalize();
    }

    [[noreturn]] void abort(int status) override {
        line_.stop_watching();
        MPI_Abort(MPI_COMM_WORLD, status);
        std::_Exit(status);
    }

  private:
    Membership membership_;
    std::uint64_t leaders_seed_;
    MpiLine line_;
};

int rank_in(MPI_Comm ranks) {
    int rank = 0;
    MPI_Comm_rank(ranks, &rank);
    return rank;
}

int size_of(MPI_Comm ranks) {
    int size = 0;
    MPI_Comm_size(ranks, &size);
    return size;
}

int greatest_among(MPI_Comm ranks, int value) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MAX, ranks);
    return value;
}

/// The most ranks that may run on any one of this rank's processors.
int ranks_on_own_cores(MPI_Comm node) {
    const std::vector<int> own = allowed_processors();
    std::vector<int> users(greatest_among(node, own.back()) + 1);
    for (const int processor : own) users[processor] = 1;
    MPI_Allreduce(MPI_IN_PLACE, users.data(), static_cast<int>(users.size()), MPI_INT, MPI_SUM, node);
    return users[std::ranges::max(own, {}, [&](int processor) { return users[processor]; })];
}

/// Each rank's list of words.
std::vector<std::vector<std::string>> gather_words(MPI_Comm ranks, const std::vector<std::string>& own) {
    std::string line;
    for (const std::string& word : own) line += word + ' ';
    const int width = greatest_among(ranks, static_cast<int>(line.size())) + 1;
    line.resize(width, ' ');
    std::string lines(line.size() * size_of(ranks), ' ');
    MPI_Allgather(line.data(), width, MPI_CHAR, lines.data(), width, MPI_CHAR, ranks);
    std::vector<std::vector<std::string>> lists;
    for (std::size_t first = 0; first < lines.size(); first += width) {
        const std::vector<std::string_view> words = words_of(std::string_view(lines).substr(first, width));
        lists.emplace_back(words.begin(), words.end());
    }
    return lists;
}

/// As a rank on its own, for now.
Membership place_on_node(const std::vector<std::string>& gpus) {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    Membership membership{0, 1, rank_in(node), size_of(node), ranks_on_own_cores(node), gather_words(node, gpus)};
    MPI_Comm_free(&node);
    return membership;
}

MPI_Comm ranks_with(const Shard& shard) {
    MPI_Comm same_count = MPI_COMM_NULL;
    MPI_Comm same_shard = MPI_COMM_NULL;
    MPI_Comm_split(MPI_COMM_WORLD, static_cast<int>(shard.count), 0, &same_count);
    MPI_Comm_split(same_count, static_cast<int>(shard.index), 0, &same_shard);
    MPI_Comm_free(&same_count);
    return same_shard;
}

/// The same on every rank, since one that sends no signs of life would be taken for dead.
int agreed_patience(int thread_level) {
    const int own = environment_count("RINGMARCH_RANK_TIMEOUT").value_or(default_patience_seconds);
    const int patience = greatest_among(MPI_COMM_WORLD, own);
    if (greatest_among(MPI_COMM_WORLD, thread_level < MPI_THREAD_SERIALIZED ? 1 : 0) == 0) return patience;
    if (rank_in(MPI_COMM_WORLD) == 0)
        tell_warning("this MPI library serves one thread only, so it is up to the launcher to notice a dead rank");
    return 0;
}

/// Open MPI has it only as optional components, and without them ends the process as it starts.
bool speaks_slurms_pmi() {
    if (!mpi_description().starts_with("Open MPI")) return true;
    int thread_level = MPI_THREAD_SINGLE;
    MPI_T_init_thread(MPI_THREAD_SERIALIZED, &thread_level);
    const std::array components{"pmix_s1_major_version", "pmix_s2_major_version", "pmix_cray_major_version"};
    return std::ranges::any_of(components, [](const char* name) {
        int index = 0;
        return MPI_T_cvar_get_index(name, &index) == MPI_SUCCESS;
    });
}

[[noreturn]] void refuse_job(const std::string& reason) {
    MPI_Finalize();
    throw std::runtime_error(reason);
}

}  // namespace

std::unique_ptr<MpiJob> join_mpi_job(const Launch& launch, const Shard& shard, std::uint64_t seed,
                                     const std::vector<std::string>& gpus) {
    if (shard.count > 1 && launch.only_pmi && !speaks_slurms_pmi()) return lone_job(launch.alone);
    int thread_level = MPI_THREAD_SINGLE;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_SERIALIZED, &thread_level);
    const bool connected = size_of(MPI_COMM_WORLD) > 1;
    if (!connected && shard.count == 1 && launch.processes > 1) {
        refuse_job("started as one of " + launch.count_text() +
                   " processes, but its MPI library sees no others; use the mpirun of " + mpi_description() +
                   " or srun --mpi=pmix, or give each its own --shard");
    }
    Membership membership = connected ? place_on_node(gpus) : launch.alone;
    MPI_Comm ranks = ranks_with(shard);
    if (greatest_among(MPI_COMM_WORLD, size_of(ranks)) == 1) {
        // Now, so that no shard waits for another or ends with it.
        MPI_Finalize();
        return lone_job(membership);
    }
    if (greatest_among(MPI_COMM_WORLD, thread_level < MPI_THREAD_FUNNELED ? 1 : 0) == 1) {
        refuse_job(mpi_description() +
                   " allows no threads beside it (it lacks MPI_THREAD_FUNNELED); use one that does, or give each "
                   "process its own --shard");
    }
    membership.rank = rank_in(ranks);
    membership.size = size_of(ranks);
    MPI_Bcast(&seed, 1, MPI_UINT64_T, 0, ranks);
    return std::make_unique<World>(ranks, membership, seed, agreed_patience(thread_level));
}

std::string mpi_description() {
    std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> text{};
    int length = 0;
    MPI_Get_library_version(text.data(), &length);
    const std::string full = text.data();
    return full.substr(0, full.find_first_of(",\n"));
}

}  // namespace ringmarch::detail
