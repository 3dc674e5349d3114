// Preloaded, this makes a lesser MPI of the real one. Its counts hold 2^20 rather than 2^31, and
// STAND_IN_THREADS may lower its thread level to "single" or "funneled".

#include <mpi.h>

#include <cstdlib>
#include <string_view>

namespace {

int checked(int count) {
    if (count > 1 << 20) PMPI_Abort(MPI_COMM_WORLD, 99);
    return count;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): each MPI has its own.
int MPI_Init_thread(int* count, char*** words, int required, int* provided) {
    const int code = PMPI_Init_thread(count, words, required, provided);
    if (const char* level = std::getenv("STAND_IN_THREADS"))
        *provided = std::string_view(level) == "single" ? MPI_THREAD_SINGLE : MPI_THREAD_FUNNELED;
    return code;
}

int MPI_Send(const void* bytes, int count, MPI_Datatype type, int peer, int tag, MPI_Comm ranks) {
    return PMPI_Send(bytes, checked(count), type, peer, tag, ranks);
}

int MPI_Isend(const void* bytes, int count, MPI_Datatype type, int peer, int tag, MPI_Comm ranks,
              MPI_Request* request) {
    return PMPI_Isend(bytes, checked(count), type, peer, tag, ranks, request);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
