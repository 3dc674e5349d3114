#include "mpi/mpi_line.hpp"

#include <array>
#include <condition_variable>
#include <stdexcept>
#include <string>
#include <utility>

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

}  // namespace

MpiLine::MpiLine(MPI_Comm ranks, int patience_seconds) : ranks_(ranks), patience_seconds_(patience_seconds) {
    int rank = 0;
    int size = 0;
    MPI_Comm_rank(ranks_, &rank);
    MPI_Comm_size(ranks_, &size);
    // By default an error ends the job at once, without a last save.
    MPI_Comm_set_errhandler(ranks_, MPI_ERRORS_RETURN);
    for (int peer = 0; peer < size; ++peer) {
        if ((peer == 0) != (rank == 0)) peers_[peer];
    }
    if (patience_seconds_ > 0) watch_ = std::jthread([this](const std::stop_token& stop) { watch(stop); });
}

void MpiLine::post(int peer, Tag tag, std::vector<std::uint8_t> bytes) {
    Transfer& sent = sending_.emplace_back(Transfer{peer, tag, std::move(bytes)});
    check_mpi(
        MPI_Isend(sent.bytes.data(), static_cast<int>(sent.bytes.size()), MPI_BYTE, peer, tag, ranks_, &sent.request));
}

void MpiLine::make_progress() {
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

void MpiLine::take(Transfer& arrived) {
    std::vector<std::uint8_t>& parts = peers_.at(arrived.peer).parts;
    parts.insert(parts.end(), arrived.bytes.begin(), arrived.bytes.end());
    if (arrived.tag == last_part) inbox_.push_back({arrived.peer, std::exchange(parts, {})});
    if (arrived.tag == closing) closed_peers_.insert(arrived.peer);
}

void MpiLine::send(const Packet& packet) {
    const std::scoped_lock lock(mutex_);
    if (failure_) std::rethrow_exception(failure_);
    auto begin = packet.bytes.begin();
    for (; std::cmp_greater(packet.bytes.end() - begin, part_bytes); begin += part_bytes)
        post(packet.peer, part, {begin, begin + part_bytes});
    post(packet.peer, last_part, {begin, packet.bytes.end()});
}

std::optional<Packet> MpiLine::receive() {
    const std::scoped_lock lock(mutex_);
    if (inbox_.empty()) make_progress();
    if (inbox_.empty()) return std::nullopt;
    Packet packet = std::move(inbox_.front());
    inbox_.pop_front();
    return packet;
}

void MpiLine::close() {
    std::unique_lock lock(mutex_);
    is_closing_ = true;
    for (const auto& [rank, peer] : peers_) post(rank, closing);
    for (make_progress(); closed_peers_.size() < peers_.size() || !sending_.empty(); make_progress()) {
        lock.unlock();
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        lock.lock();
    }
}

/// Silence is counted in beats, not by the clock, so a job that was suspended as a whole goes on.
void MpiLine::beat() {
    make_progress();
    for (auto& [rank, peer] : peers_) {
        if (!is_closing_) post(rank, sign_of_life);
        if (closed_peers_.contains(rank) || ++peer.silent_beats <= beats_of_patience) continue;
        throw std::runtime_error("rank " + std::to_string(rank) + " has been silent for " +
                                 std::to_string(patience_seconds_) + " s, and is taken to be dead");
    }
}

void MpiLine::watch(const std::stop_token& stop) {
    const std::chrono::duration<double> period(static_cast<double>(patience_seconds_) / beats_of_patience);
    std::condition_variable_any stopped;
    std::unique_lock lock(mutex_);
    try {
        while (!stopped.wait_for(lock, stop, period, [&] { return stop.stop_requested(); })) beat();
    } catch (...) {
        failure_ = std::current_exception();
    }
}

}  // namespace ringmarch::detail
