#pragma once

/// The CUDA runtime behind small classes: its errors, streams and memory, and marks for a profiler.

#include <cuda_runtime.h>

#include <algorithm>
#include <cstddef>

#include "engines/gpu.hpp"

// Some installs of the toolkit leave NVTX out.
#if __has_include(<nvtx3/nvToolsExt.h>)
#include <nvtx3/nvToolsExt.h>

#include "system/basics.hpp"
#define RINGMARCH_NVTX(call) call
#else
#define RINGMARCH_NVTX(call)
#endif

namespace ringmarch::detail {

/// A call that may succeed with less memory asked for or held.
class OutOfGpuMemory : public GpuFailure {
  public:
    using GpuFailure::GpuFailure;
};

/// `doing` completes "CUDA failed while ...".
inline void check(cudaError_t status, const char* doing) {
    if (status == cudaSuccess) return;
    // Until it is read, the runtime keeps the error, and the next launch would be blamed for it.
    static_cast<void>(cudaGetLastError());
    const std::string words = std::string("CUDA failed while ") + doing + ": " + cudaGetErrorString(status);
    if (status == cudaErrorMemoryAllocation) throw OutOfGpuMemory(words);
    throw GpuFailure(words);
}

inline int attribute(cudaDeviceAttr name, int device) {
    int value = 0;
    check(cudaDeviceGetAttribute(&value, name, device), "reading the device's limits");
    return value;
}

Gpu describe_gpu(int device);

/// Names what this thread does until the end of the scope, for Nsight. Without a profiler it costs next to nothing.
class ProfilerRange : Pinned {
  public:
    explicit ProfilerRange([[maybe_unused]] const char* name) { RINGMARCH_NVTX(nvtxRangePushA(name)); }
    ~ProfilerRange() { RINGMARCH_NVTX(nvtxRangePop()); }
};

/// An event of the current device. Waiting for it sleeps, where `cudaStreamSynchronize` would spin a core.
class Event {
  public:
    explicit Event(bool timed) {
        cudaEvent_t event = nullptr;
        check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync | (timed ? 0 : cudaEventDisableTiming)),
              "creating an event");
        event_.reset(event);
    }

    void record(cudaStream_t stream) const { check(cudaEventRecord(event_.get(), stream), "recording an event"); }
    void wait() const { check(cudaEventSynchronize(event_.get()), "running a kernel"); }

    /// Both must be timed, and have passed.
    [[nodiscard]] double seconds_since(const Event& earlier) const {
        float milliseconds = 0;
        check(cudaEventElapsedTime(&milliseconds, earlier.event_.get(), event_.get()), "timing a kernel");
        return milliseconds / 1e3;
    }

  private:
    struct Destroy {
        void operator()(cudaEvent_t event) const { static_cast<void>(cudaEventDestroy(event)); }
    };

    std::unique_ptr<CUevent_st, Destroy> event_;
};

/// A copy of device memory, which holds its values after its stream's next `wait`.
template <class Element>
using Fetched = std::shared_ptr<const std::vector<Element>>;

/// A stream of the current device. Work is queued, and only `wait` waits for it.
///
/// A copy from or to ordinary memory would wait too, and spin. So copies pass through a page-locked buffer, and wait
/// only when that is full.
class Stream {
  public:
    static constexpr std::size_t buffer_bytes = std::size_t{4} << 20;

    /// With an `origin`, it notes when it is busy, in seconds since that event.
    explicit Stream(std::shared_ptr<const Event> origin = nullptr)
        : origin_(std::move(origin)), began_(origin_ != nullptr), done_(origin_ != nullptr) {
        cudaStream_t stream = nullptr;
        check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
        stream_.reset(stream);
        void* buffer = nullptr;
        check(cudaHostAlloc(&buffer, buffer_bytes, cudaHostAllocDefault), "allocating page-locked memory");
        buffer_.reset(static_cast<std::byte*>(buffer));
    }

    /// For a launch. The stream counts as busy from the first of them until the end of its queued work.
    [[nodiscard]] cudaStream_t get() {
        if (origin_ && !std::exchange(busy_, true)) began_.record(stream_.get());
        return stream_.get();
    }

    void wait() {
        done_.record(stream_.get());
        done_.wait();
        for (const Delivery& delivery : std::exchange(deliveries_, {}))
            std::copy_n(delivery.from, delivery.to.size(), delivery.to.data());
        used_bytes_ = 0;
        if (std::exchange(busy_, false))
            busy_spans_.push_back({began_.seconds_since(*origin_), done_.seconds_since(*origin_)});
    }

    std::vector<TimeSpan> take_busy_spans() { return std::exchange(busy_spans_, {}); }

    template <class Element>
    void upload(Element* device, const Element* host, std::size_t count) {
        upload_bytes(reinterpret_cast<std::byte*>(device), std::as_bytes(std::span(host, count)));
    }

    template <class Element>
    Fetched<Element> fetch(const Element* device, std::size_t count) {
        const auto host = std::make_shared<std::vector<Element>>(count);
        fetch_bytes({host, std::as_writable_bytes(std::span(*host))}, reinterpret_cast<const std::byte*>(device));
        return host;
    }

    /// `fetch` and `wait`.
    template <class Element>
    Fetched<Element> download(const Element* device, std::size_t count) {
        const Fetched<Element> host = fetch(device, count);
        wait();
        return host;
    }

    template <class Element>
    void fill(Element* device, std::size_t count, int byte = 0) {
        if (count > 0)
            check(cudaMemsetAsync(device, byte, count * sizeof(Element), stream_.get()), "clearing device memory");
    }

  private:
    struct Release {
        void operator()(cudaStream_t stream) const { static_cast<void>(cudaStreamDestroy(stream)); }
        void operator()(std::byte* buffer) const { static_cast<void>(cudaFreeHost(buffer)); }
    };

    struct Delivery {
        std::shared_ptr<const void> owner;  ///< Keeps `to` alive, though an exception may have ended its reader.
        std::span<std::byte> to;
        const std::byte* from = nullptr;
    };

    /// At least one byte of the buffer, and at most `wanted`.
    std::span<std::byte> take_room(std::size_t wanted) {
        if (used_bytes_ == buffer_bytes) wait();
        const std::span room(buffer_.get() + used_bytes_, std::min(wanted, buffer_bytes - used_bytes_));
        used_bytes_ += room.size();
        return room;
    }

    void upload_bytes(std::byte* device, std::span<const std::byte> host) {
        for (std::size_t done = 0; done < host.size();) {
            const std::span<std::byte> room = take_room(host.size() - done);
            std::copy_n(&host[done], room.size(), room.data());
            check(cudaMemcpyAsync(device + done, room.data(), room.size(), cudaMemcpyHostToDevice, stream_.get()),
                  "copying to the device");
            done += room.size();
        }
    }

    void fetch_bytes(const Delivery& whole, const std::byte* device) {
        for (std::size_t done = 0; done < whole.to.size();) {
            const std::span<std::byte> room = take_room(whole.to.size() - done);
            check(cudaMemcpyAsync(room.data(), device + done, room.size(), cudaMemcpyDeviceToHost, stream_.get()),
                  "copying from the device");
            deliveries_.push_back({whole.owner, whole.to.subspan(done, room.size()), room.data()});
            done += room.size();
        }
    }

    std::unique_ptr<CUstream_st, Release> stream_;
    std::unique_ptr<std::byte, Release> buffer_;
    std::size_t used_bytes_ = 0;
    std::vector<Delivery> deliveries_;
    std::shared_ptr<const Event> origin_;
    Event began_;
    Event done_;
    bool busy_ = false;
    std::vector<TimeSpan> busy_spans_;
};

/// Device memory that only grows. Freeing would stall every stream of the device, so it keeps what it has outgrown.
/// As it at least doubles, that is less than what it uses.
template <class Element>
class DeviceArray {
  public:
    /// Growing drops the contents.
    Element* reserve(std::size_t count) {
        if (count > capacity_) {
            const std::size_t capacity = std::max(count, 2 * capacity_);
            void* memory = nullptr;
            check(cudaMalloc(&memory, capacity * sizeof(Element)), "allocating device memory");
            allocations_.emplace_back(static_cast<Element*>(memory));
            capacity_ = capacity;
        }
        return data();
    }

    [[nodiscard]] Element* data() const { return allocations_.empty() ? nullptr : allocations_.back().get(); }

  private:
    struct Free {
        // A failure here repeats an error that a checked call has already reported.
        void operator()(Element* memory) const { static_cast<void>(cudaFree(memory)); }
    };

    std::vector<std::unique_ptr<Element, Free>> allocations_;
    std::size_t capacity_ = 0;
};

/// Thrust's temporary storage, kept from call to call. It serves one stream, so it may lend a buffer again while a
/// kernel still has it.
class ScratchAllocator {
  public:
    using value_type = char;

    char* allocate(std::ptrdiff_t bytes) {
        auto unused = std::ranges::find(buffers_, false, &Buffer::lent);
        Buffer& buffer = unused != buffers_.end() ? *unused : buffers_.emplace_back();
        char* memory = buffer.memory.reserve(static_cast<std::size_t>(std::max<std::ptrdiff_t>(bytes, 1)));
        buffer.lent = true;
        return memory;
    }

    void deallocate(const char* memory, std::size_t /*bytes*/) {
        for (Buffer& buffer : buffers_) buffer.lent = buffer.lent && buffer.memory.data() != memory;
    }

  private:
    struct Buffer {
        DeviceArray<char> memory;
        bool lent = false;
    };

    std::vector<Buffer> buffers_;
};

}  // namespace ringmarch::detail
