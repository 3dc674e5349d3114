#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <vector>

#include "check.hpp"

namespace ringmarch::detail {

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
