#pragma once

/// The columns of a trial's row in `ControlSums`. They are part of the store's format.

#include <cstdint>

namespace ringmarch::detail {

/// Those of both goals. The controls begin at `walk`.
struct Column {
    enum Index : std::uint8_t { one, finished, time, walk };
};

/// The first five are weighted by `per_locust`; but not `headings` of a leaning start, whose mean would then be
/// unknown.
struct GlobalColumn {
    enum Index : std::uint8_t { walk = Column::walk + 1, steep, tracks, tilt, headings, locusts, squared_locusts, end };
};

struct LocalColumn {
    enum Index : std::uint8_t { tracks = Column::walk + 1, staked, pairs, squared_pairs, end };
};

inline constexpr int widest_row = GlobalColumn::end;
/// On longer tracks `squared_pairs` could pass 63 bits, and is 0.
inline constexpr int longest_squared_track = 1 << 14;

constexpr int row_width(bool global) { return global ? int{GlobalColumn::end} : int{LocalColumn::end}; }
constexpr int products_in(int width) { return width * (width + 1) / 2; }
constexpr int product_index(int a, int b) { return a >= b ? products_in(a) + b : products_in(b) + a; }

}  // namespace ringmarch::detail
