#include "runtime.hpp"

namespace ringmarch::detail {

Event::Event(bool timed) {
    cudaEvent_t event = nullptr;
    check(cudaEventCreateWithFlags(&event, cudaEventBlockingSync | (timed ? 0 : cudaEventDisableTiming)),
          "creating an event");
    event_.reset(event);
}

void Event::record(cudaStream_t stream) const { check(cudaEventRecord(event_.get(), stream), "recording an event"); }

void Event::wait() const { check(cudaEventSynchronize(event_.get()), "running a kernel"); }

double Event::seconds_since(const Event& earlier) const {
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, earlier.event_.get(), event_.get()), "timing a kernel");
    return milliseconds / 1e3;
}

Stream::Stream(std::shared_ptr<const Event> origin)
    : origin_(std::move(origin)), began_(origin_ != nullptr), done_(origin_ != nullptr) {
    cudaStream_t stream = nullptr;
    check(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), "creating a stream");
    stream_.reset(stream);
    void* buffer = nullptr;
    check(cudaHostAlloc(&buffer, buffer_bytes, cudaHostAllocDefault), "allocating page-locked memory");
    buffer_.reset(static_cast<std::byte*>(buffer));
}

void Stream::wait() {
    done_.record(stream_.get());
    done_.wait();
    for (const Delivery& delivery : std::exchange(deliveries_, {}))
        std::copy_n(delivery.from, delivery.to.size(), delivery.to.data());
    used_bytes_ = 0;
    if (std::exchange(busy_, false))
        busy_spans_.push_back({began_.seconds_since(*origin_), done_.seconds_since(*origin_)});
}

std::span<std::byte> Stream::take_room(std::size_t wanted) {
    if (used_bytes_ == buffer_bytes) wait();
    const std::span room(buffer_.get() + used_bytes_, std::min(wanted, buffer_bytes - used_bytes_));
    used_bytes_ += room.size();
    return room;
}

void Stream::upload_bytes(std::byte* device, std::span<const std::byte> host) {
    for (std::size_t done = 0; done < host.size();) {
        const std::span<std::byte> room = take_room(host.size() - done);
        std::copy_n(&host[done], room.size(), room.data());
        check(cudaMemcpyAsync(device + done, room.data(), room.size(), cudaMemcpyHostToDevice, stream_.get()),
              "copying to the device");
        done += room.size();
    }
}

void Stream::fetch_bytes(const Delivery& whole, const std::byte* device) {
    for (std::size_t done = 0; done < whole.to.size();) {
        const std::span<std::byte> room = take_room(whole.to.size() - done);
        check(cudaMemcpyAsync(room.data(), device + done, room.size(), cudaMemcpyDeviceToHost, stream_.get()),
              "copying from the device");
        deliveries_.push_back({whole.owner, whole.to.subspan(done, room.size()), room.data()});
        done += room.size();
    }
}

}  // namespace ringmarch::detail
