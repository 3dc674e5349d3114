// Starting MPI. Its default error handler ends the job with a message, so the calls here need no checks.

#include <mpi.h>

#include <deque>
#include <list>

#include "mpi/mpi_job.hpp"

namespace ringmarch::detail {
namespace {

/// MPI counts in an `int`. Far below that limit, ordinary runs use several parts too, and so keep them tested.
constexpr std::size_t part_bytes = 1 << 20;
constexpr int beats_of_patience = 10;

void check_mpi(int code) {
    if (code == MPI_SUCCESS) return;
    std::array<char, MPI_MAX_ERROR_STRING> text{};
    int length = 0;
    MPI_Error_string(code, text.data(), &length);
    throw std::runtime_error(std::string("MPI failed, as when a rank has died: ") + text.data());
}

bool is_complete(MPI_Request& request) {
    int complete = 0;
    check_mpi(MPI_Test(&request, &complete, MPI_STATUS_IGNORE));
    return complete != 0;
}

/// Passes packets of any size between rank 0 and each other rank. No call waits for a peer, which may be dead: MPI
/// tells nobody of that, and a launcher need not. So a thread of its own sends signs of life, and misses those of
/// others.
class World final : public MpiJob {
  public:
    /// Once a peer has been silent for `patience_seconds`, every call throws. With 0 there is no thread and no limit.
    World(MPI_Comm ranks, const Membership& membership, std::uint64_t leaders_seed, int patience_seconds)
        : ranks_(ranks), membership_(membership), leaders_seed_(leaders_seed), patience_seconds_(patience_seconds) {
        // By default an error ends the job at once, without a last save.
        MPI_Comm_set_errhandler(ranks_, MPI_ERRORS_RETURN);
        for (int peer = 0; peer < membership.size; ++peer) {
            if ((peer == 0) != (membership.rank == 0)) peers_[peer];
        }
        if (patience_seconds_ > 0) watch_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
    }

    [[nodiscard]] Membership membership() const override { return membership_; }
    [[nodiscard]] std::optional<std::uint64_t> leaders_seed() const override { return leaders_seed_; }

    void send(const Packet& packet) override {
        const std::scoped_lock lock(mutex_);
        if (failure_) std::rethrow_exception(failure_);
        auto begin = packet.bytes.begin();
        for (; std::cmp_greater(packet.bytes.end() - begin, part_bytes); begin += part_bytes)
            post(packet.peer, part, {begin, begin + part_bytes});
        post(packet.peer, last_part, {begin, packet.bytes.end()});
    }

    std::optional<Packet> receive() override {
        const std::scoped_lock lock(mutex_);
        if (inbox_.empty()) make_progress();
        if (inbox_.empty()) return std::nullopt;
        Packet packet = std::move(inbox_.front());
        inbox_.pop_front();
        return packet;
    }

    /// Waits until every peer has closed too, and no message is under way.
    void finish() override {
        std::unique_lock lock(mutex_);
        is_closing_ = true;
        for (const auto& [rank, peer] : peers_) post(rank, closing);
        for (make_progress(); closed_peers_.size() < peers_.size() || !sending_.empty(); make_progress()) {
            lock.unlock();
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            lock.lock();
        }
        lock.unlock();
        watch_ = {};
        MPI_Finalize();
    }

    [[noreturn]] void abort(int status) override {
        watch_ = {};
        MPI_Abort(MPI_COMM_WORLD, status);
        std::_Exit(status);
    }

  private:
    /// A packet goes as any number of `part`s and a `last_part`.
    enum Tag : std::uint8_t { part, last_part, sign_of_life, closing };

    struct Transfer {
        int peer = 0;
        int tag = 0;
        std::vector<std::uint8_t> bytes;
        MPI_Request request = MPI_REQUEST_NULL;
    };

    struct Peer {
        std::vector<std::uint8_t> parts;
        int silent_beats = 0;
    };

    void post(int peer, Tag tag, std::vector<std::uint8_t> bytes = {}) {
        Transfer& sent = sending_.emplace_back(Transfer{peer, tag, std::move(bytes)});
        check_mpi(MPI_Isend(sent.bytes.data(), static_cast<int>(sent.bytes.size()), MPI_BYTE, peer, tag, ranks_,
                            &sent.request));
    }

    void make_progress() {
        if (failure_) std::rethrow_exception(failure_);
        for (auto sent = sending_.begin(); sent != sending_.end();)
            sent = is_complete(sent->request) ? sending_.erase(sent) : std::next(sent);
        // A probe may only set a waiting message in motion, for the next probe to find.
        for (int misses = 0; misses < 2;) {
            int arrived = 0;
            MPI_Status status;
            check_mpi(MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, ranks_, &arrived, &status));
            if (arrived == 0) {
                ++misses;
                continue;
            }
            int size = 0;
            MPI_Get_count(&status, MPI_BYTE, &size);
            Transfer& coming =
                receiving_.emplace_back(Transfer{status.MPI_SOURCE, status.MPI_TAG, std::vector<std::uint8_t>(size)});
            check_mpi(MPI_Irecv(coming.bytes.data(), size, MPI_BYTE, coming.peer, coming.tag, ranks_, &coming.request));
            peers_.at(coming.peer).silent_beats = 0;
        }
        for (; !receiving_.empty() && is_complete(receiving_.front().request); receiving_.pop_front())
            take(receiving_.front());
    }

    void take(Transfer& arrived) {
        std::vector<std::uint8_t>& parts = peers_.at(arrived.peer).parts;
        parts.insert(parts.end(), arrived.bytes.begin(), arrived.bytes.end());
        if (arrived.tag == last_part) inbox_.push_back({arrived.peer, std::exchange(parts, {})});
        if (arrived.tag == closing) closed_peers_.insert(arrived.peer);
    }

    /// Silence is counted in beats, not by the clock, so a job that was suspended as a whole goes on.
    void beat() {
        make_progress();
        for (auto& [rank, peer] : peers_) {
            if (!is_closing_) post(rank, sign_of_life);
            if (closed_peers_.contains(rank) || ++peer.silent_beats <= beats_of_patience) continue;
            throw std::runtime_error("rank " + std::to_string(rank) + " has been silent for " +
                                     std::to_string(patience_seconds_) + " s, and is taken to be dead");
        }
    }

    void watch(const std::stop_token& stop) {
        const std::chrono::duration<double> period(static_cast<double>(patience_seconds_) / beats_of_patience);
        std::condition_variable_any stopped;
        std::unique_lock lock(mutex_);
        try {
            while (!stopped.wait_for(lock, stop, period, [&] { return stop.stop_requested(); })) beat();
        } catch (...) {
            failure_ = std::current_exception();
        }
    }

    MPI_Comm ranks_;
    Membership membership_;
    std::uint64_t leaders_seed_;
    int patience_seconds_;
    std::mutex mutex_;
    std::map<int, Peer> peers_;
    std::set<int> closed_peers_;
    std::list<Transfer> sending_;
    std::deque<Transfer> receiving_;
    std::deque<Packet> inbox_;
    bool is_closing_ = false;
    std::exception_ptr failure_;
    std::jthread watch_;
};

constexpr int default_patience_seconds = 30;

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
