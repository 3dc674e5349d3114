#pragma once

#include <filesystem>
#include <vector>

#include "ringmarch/message.hpp"

namespace ringmarch::detail {

/// What a command was given to read, and so must not write.
struct Inputs {
    std::vector<std::filesystem::path> files{};
    std::vector<std::filesystem::path> stores{};

    /// Throws `ParameterError` about `option` if `output` is one of these, or a file of any store.
    void protect_from(const std::filesystem::path& output, const Mention& option) const;
    /// The same for all that a store in `folder` writes.
    void protect_from_store(const std::filesystem::path& folder, const Mention& option) const;
};

}  // namespace ringmarch::detail
