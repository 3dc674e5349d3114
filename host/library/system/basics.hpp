#pragma once

/// The parts of the standard library that nearly every file uses, and two things that C++20 lacks.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ringmarch::detail {

namespace fs = std::filesystem;

/// What `convert` makes of each item, in order.
template <class Items, class Convert>
auto mapped(Items&& items, const Convert& convert) {
    std::vector<std::remove_cvref_t<std::invoke_result_t<Convert, decltype(*std::begin(items))>>> results;
    results.reserve(std::distance(std::begin(items), std::end(items)));
    for (auto&& item : items) results.push_back(std::invoke(convert, item));
    return results;
}

/// A base for what can be neither copied nor moved, such as a lock or the owner of a thread.
struct Pinned {
    Pinned() = default;
    Pinned(const Pinned&) = delete;
    Pinned& operator=(const Pinned&) = delete;
};

}  // namespace ringmarch::detail
