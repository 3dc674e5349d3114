#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "check.hpp"

namespace ringmarch::detail {

/// Device memory that only grows, since freeing it stalls every stream of the device.
template <class Element>
class DeviceArray {
  public:
    /// Growing drops the contents.
    Element* reserve(std::size_t count) {
        if (count > capacity_) {
            memory_.reset();
            capacity_ = 0;
            void* memory = nullptr;
            check(cudaMalloc(&memory, count * sizeof(Element)), "allocating device memory");
            memory_.reset(static_cast<Element*>(memory));
            capacity_ = count;
        }
        return data();
    }

    [[nodiscard]] Element* data() const { return memory_.get(); }

  private:
    struct Free {
        // A failure here repeats an error that a checked call has already reported.
        void operator()(Element* memory) const { static_cast<void>(cudaFree(memory)); }
    };

    std::unique_ptr<Element, Free> memory_;
    std::size_t capacity_ = 0;
};

/// Thrust's temporary storage, kept from call to call.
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

/// A stream of the current device. Its copies return once they are done.
class Stream {
  public:
    Stream() {
        check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "creating a stream");
        const cudaError_t status = cudaEventCreateWithFlags(&done_, cudaEventBlockingSync | cudaEventDisableTiming);
        if (status != cudaSuccess) static_cast<void>(cudaStreamDestroy(stream_));
        check(status, "creating an event");
    }
    Stream(const Stream&) = delete;
    Stream& operator=(const Stream&) = delete;
    ~Stream() {
        static_cast<void>(cudaEventDestroy(done_));
        static_cast<void>(cudaStreamDestroy(stream_));
    }

    [[nodiscard]] cudaStream_t get() const { return stream_; }

    /// Sleeps, where `cudaStreamSynchronize` would spin a core for each stream.
    void wait() const {
        check(cudaEventRecord(done_, stream_), "recording an event");
        check(cudaEventSynchronize(done_), "running a kernel");
    }

    template <class Element>
    void upload(Element* device, const Element* host, std::size_t count) const {
        if (count == 0) return;
        check(cudaMemcpyAsync(device, host, count * sizeof(Element), cudaMemcpyHostToDevice, stream_),
              "copying to the device");
        wait();
    }

    template <class Element>
    std::vector<Element> download(const Element* device, std::size_t count) const {
        std::vector<Element> host(count);
        wait();
        check(cudaMemcpyAsync(host.data(), device, count * sizeof(Element), cudaMemcpyDeviceToHost, stream_),
              "copying from the device");
        wait();
        return host;
    }

    template <class Element>
    void clear(Element* device, std::size_t count) const {
        check(cudaMemsetAsync(device, 0, count * sizeof(Element), stream_), "clearing device memory");
    }

  private:
    cudaStream_t stream_ = nullptr;
    cudaEvent_t done_ = nullptr;
};

}  // namespace ringmarch::detail
