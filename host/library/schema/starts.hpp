#pragma once

#include <variant>

#include "ringmarch/point.hpp"

namespace ringmarch::detail {

template <class... Cases>
struct StartCases : Cases... {
    using Cases::operator()...;
};

/// Calls the one of `cases` that takes this kind of start. It fails to compile unless every kind has one, so name the
/// kinds and take none as `auto`.
template <class... Cases>
auto match_start(const Start& start, Cases... cases) {
    return std::visit(StartCases<Cases...>{cases...}, start);
}

}  // namespace ringmarch::detail
