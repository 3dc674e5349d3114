#pragma once

/// The fourth phase, where there is a `reversal`.

#include "rules/shape.hpp"

namespace ringmarch::detail {

/// The locusts on the `marked` cells turn round where they stand.
template <class W>
RINGMARCH_INLINE Cells<W> turned_round(const Cells<W>& here, W marked) {
    const W turning = marked & (here.cw | here.ccw);
    return {here.cw ^ turning, here.ccw ^ turning};
}

}  // namespace ringmarch::detail
