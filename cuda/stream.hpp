#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "check.hpp"
#include "ringmarch/engine.hpp"

namespace ringmarch::detail {

/// An event of the current device. Waiting for it sleeps, where `cudaStreamSynchronize` would spin a core.
class Event {
  public:
    explicit Event(bool timed);

    void record(cudaStream_t stream) const;
    void wait() const;
    /// Both must be timed, and have passed.
    [[nodiscard]] double seconds_since(const Event& earlier) const;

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
    explicit Stream(std::shared_ptr<const Event> origin = nullptr);

    /// For a launch. The stream counts as busy from the first of them until the end of its queued work.
    [[nodiscard]] cudaStream_t get();
    void wait();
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
    std::span<std::byte> take_room(std::size_t wanted);
    void upload_bytes(std::byte* device, std::span<const std::byte> host);
    void fetch_bytes(const Delivery& whole, const std::byte* device);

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

}  // namespace ringmarch::detail
