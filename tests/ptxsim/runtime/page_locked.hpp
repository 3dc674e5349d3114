#pragma once

/// Page-locked host memory, and the copies from and to it that a real stream might not have made yet.

#include <algorithm>
#include <map>
#include <span>
#include <vector>

#include "ptxsim/base.hpp"

namespace ptxsim {

class PageLockedMemory {
  public:
    void* allocate(std::size_t size) {
        auto* const bytes = static_cast<std::byte*>(::operator new(size));
        sizes_[bytes] = size;
        return bytes;
    }

    /// False if it is no such allocation.
    bool release(void* pointer) {
        std::erase_if(copies_, [&](const Copy& copy) { return allocation_of(copy.host.data()) == pointer; });
        if (sizes_.erase(static_cast<std::byte*>(pointer)) == 0) return false;
        ::operator delete(pointer);
        return true;
    }

    [[nodiscard]] bool holds(std::span<const std::byte> bytes) const {
        const std::byte* first = allocation_of(bytes.data());
        return first != nullptr && first == allocation_of(&bytes.back());
    }

    /// For a copy that was just made. Until its stream is waited for, the host finds garbage in place of a download,
    /// and must leave the bytes of either kind alone.
    void keep_pending(const void* stream, std::span<std::byte> host, bool downloads) {
        Copy copy{stream, host, {host.begin(), host.end()}, {}};
        if (downloads) fill_with_garbage(host);
        copy.meanwhile.assign(host.begin(), host.end());
        copies_.push_back(std::move(copy));
    }

    void complete(const void* stream) {
        for (const Copy& copy : copies_) {
            if (copy.stream != stream) continue;
            if (!std::ranges::equal(copy.host, copy.meanwhile))
                fault("page-locked memory was written before the wait for a copy that uses it");
            std::ranges::copy(copy.in_the_end, copy.host.begin());
        }
        std::erase_if(copies_, [&](const Copy& copy) { return copy.stream == stream; });
    }

  private:
    struct Copy {
        const void* stream;
        std::span<std::byte> host;
        std::vector<std::byte> in_the_end;
        std::vector<std::byte> meanwhile;
    };

    [[nodiscard]] const std::byte* allocation_of(const std::byte* byte) const {
        const auto after = sizes_.upper_bound(byte);
        if (after == sizes_.begin()) return nullptr;
        const auto& [first, size] = *std::prev(after);
        return std::less{}(byte, first + size) ? first : nullptr;
    }

    std::map<const std::byte*, std::size_t> sizes_;
    std::vector<Copy> copies_;
};

}  // namespace ptxsim
