#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "ringmarch/observables.hpp"

namespace ringmarch::detail {

/// In the order of `all_observables`.
inline std::vector<std::string_view> observable_names() {
    std::vector<std::string_view> names(all_observables.size());
    std::ranges::transform(all_observables, names.begin(), [](Observable one) { return name_of(one); });
    return names;
}

inline std::optional<Observable> observable_named(std::string_view name) {
    const auto* found = std::ranges::find(all_observables, name, [](Observable one) { return name_of(one); });
    return found != all_observables.end() ? std::optional(*found) : std::nullopt;
}

}  // namespace ringmarch::detail
